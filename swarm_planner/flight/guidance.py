"""From a goal and the traffic to one short `go_to` that is safe even as the last ever sent."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.flight.crowd import Crowd, inside
from swarm_planner.flight.detour import unwound_goal
from swarm_planner.flight.field import field_velocity
from swarm_planner.flight.patience import Patience
from swarm_planner.flight.plane import Complexes
from swarm_planner.flight.separation import POSITION, TARGET, claims_of, safe_step
from swarm_planner.flight.spacing import WALL_CLEARANCE, clearance, goal_spacing
from swarm_planner.flight.traffic import Traffic

PERIOD = 0.2
"""Time between commands, s."""
DURATION = 0.6
"""Length of each `go_to`, s. The firmware's replanning rings if this spans many more periods."""

_LAG = 1.3  # s; a cruising drone is seen less than this far behind its target
_INERTIA = 0.35  # share of the last step kept in the next, against zigzags
_DETOUR_ROOM = 0.03  # m beyond the clearance, so that the filter lets a detour through
_SHUT = 6.0  # m at cruising speed for which a jammed lane is avoided
_ARRIVED = 0.05  # m
_BRISK = 0.6  # m/s; progress this fast is as good as any


class Move(NamedTuple):
    """The arguments of one `go_to`."""

    target: Floats
    """(2,) m, arena frame."""
    duration: float
    """s."""


class Guidance:
    """Steers one drone. Ask once every `PERIOD`, send the move, and show its target in the next traffic."""

    def __init__(self, arena: Area, separation: float, speed: float) -> None:
        self._room = np.array(arena.inset(WALL_CLEARANCE), dtype=np.float64)
        self._clearance = float(clearance(separation))
        self._spacing = float(goal_spacing(separation))
        self._speed = float(speed)
        self._stride = min(self._speed, _BRISK) * PERIOD
        self._patience = Patience(self._stride)
        self._crowd = Crowd(self._room, self._spacing, self._stride)
        self._shut, self._shut_for = 0j, 0.0  # the place of a jam, and the metres left to avoid it
        self._step = 0j
        self._target = complex(math.nan, math.nan)

    def steer(self, traffic: Traffic, me: int, goal: Floats) -> Move:
        """The next move of drone `me` towards the (2,) `goal`. A goal that is not finite brakes."""
        aim = complex(goal[0], goal[1])
        if not cmath.isfinite(aim):
            return self.brake(traffic, me)
        claims = self._claims(traffic, me)
        aim = self._crowd.loosened(inside(aim, self._room), claims, traffic.yielding)
        aim = self._way_round(aim, claims, traffic, me)
        scene = (claims, traffic.yielding, me, self._room)
        manner = self._patience.manner
        velocity = field_velocity(aim, *scene, self._clearance, self._spacing, self._speed, *manner)
        move = self._filtered(_INERTIA * self._step + (1 - _INERTIA) * PERIOD * velocity, claims, traffic, me)

        way = aim - claims.item(me, TARGET)
        distance = math.hypot(way.real, way.imag)
        if _ARRIVED < distance < math.inf:
            gained = (self._step * way.conjugate()).real / distance
            self._patience.note(gained / min(self._stride, distance / 2), me)
        else:
            self._patience.note(1.0, me)
        return move

    def brake(self, traffic: Traffic, me: int) -> Move:
        """Stop on ground that is already claimed. After the move's duration it is safe to land."""
        return self._filtered(0j, self._claims(traffic, me), traffic, me)

    def _way_round(self, goal: complex, claims: Complexes, traffic: Traffic, me: int) -> complex:
        """The detour. One that stays jammed is a single lane with a drone in it, and is shut for a while."""
        berths = traffic.margins + (self._clearance + _DETOUR_ROOM)
        aim = unwound_goal(goal, claims, traffic.yielding, me, self._room, berths)
        self._shut_for -= self._stride
        if self._shut_for <= 0 and aim != goal and self._patience.is_fed_up:
            here = claims.item(me, TARGET)
            self._shut, self._shut_for = here + cmath.rect(self._spacing, cmath.phase(aim - here)), _SHUT
        if self._shut_for <= 0 or abs(goal - self._shut) < self._spacing:
            return aim
        claims, yielding = np.vstack([claims, [self._shut] * 3]), np.append(traffic.yielding, False)
        other = unwound_goal(goal, claims, yielding, me, self._room, np.append(berths, self._clearance))
        return complex(aim if other == goal else other)

    def _claims(self, traffic: Traffic, me: int) -> Complexes:
        """Everyone's claims, with my target drawn in if it has run away from me."""
        if not 0 <= me < len(traffic.ages):
            raise IndexError(f"there is no drone {me} among {len(traffic.ages)}")
        claims = claims_of(traffic.positions, traffic.velocities, traffic.targets)
        position = claims.item(me, POSITION)
        if cmath.isnan(position):
            if cmath.isnan(self._target):
                raise ValueError(f"drone {me} has neither a position nor a target, so no move is safe")
            claims[me] = position = self._target
        lead, leash = claims.item(me, TARGET) - position, 0.1 + _LAG * self._speed
        if abs(lead) > leash:
            claims[me, TARGET] = position + lead * (leash / abs(lead))
        return claims

    def _filtered(self, wish: complex, claims: Complexes, traffic: Traffic, me: int) -> Move:
        self._step = safe_step(
            wish,
            claims,
            traffic.ages,
            traffic.yielding,
            traffic.margins,
            me,
            self._room,
            self._clearance,
            self._speed,
            PERIOD,
        )
        self._target = claims.item(me, TARGET) + self._step
        return Move(np.array((self._target.real, self._target.imag)), DURATION)


def warm_up() -> None:
    """Compile or load the Numba code, which must not happen in the air."""
    origin = np.zeros((1, 2))
    traffic = Traffic(origin, origin, origin, np.zeros(1), np.ones(1, dtype=bool))
    traffic.gaps(0)
    Guidance(Area(-1.0, -1.0, 1.0, 1.0), 0.25, 0.5).steer(traffic, 0, origin[0])
