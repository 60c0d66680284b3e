"""From a goal and the traffic to one short `go_to` that is safe even as the last ever sent."""

from typing import NamedTuple

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.flight.detour import unwound_goal
from swarm_planner.flight.field import field_velocity
from swarm_planner.flight.plane import Complexes
from swarm_planner.flight.separation import POSITION, TARGET, claims_of, safe_step
from swarm_planner.flight.spacing import WALL_CLEARANCE, clearance, goal_spacing
from swarm_planner.flight.traffic import Traffic

PERIOD = 0.2
"""Time between commands, s."""
DURATION = 0.6
"""Length of each `go_to`, s. The firmware's replanning rings if this spans many more periods."""
P = np.array([2.5, 0.1, 0.5, 0.3, 0.5, 0.4, 2.0, 1.5, 1.2, 1.5])

_LAG = 1.3  # s; a cruising drone is seen less than this far behind its target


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

    def steer(self, traffic: Traffic, me: int, goal: Floats) -> Move:
        """The next move of drone `me` towards the (2,) `goal`. A goal that is not finite brakes."""
        me = range(len(traffic.ages))[me]
        claims = self._claims(traffic, me)
        aim = complex(goal[0], goal[1])
        aim = unwound_goal(aim, claims, traffic.yielding, me, self._room, self._clearance + 0.03)
        velocity = field_velocity(
            aim, claims, traffic.yielding, me, self._clearance, self._spacing, self._speed, 0.0, P
        )
        return self._filtered(velocity * PERIOD, claims, traffic, me)

    def brake(self, traffic: Traffic, me: int) -> Move:
        """Stop on ground that is already claimed. After the move's duration it is safe to land."""
        me = range(len(traffic.ages))[me]
        return self._filtered(0j, self._claims(traffic, me), traffic, me)

    def _claims(self, traffic: Traffic, me: int) -> Complexes:
        """Everyone's claims, with my target drawn in if it has run away from me."""
        claims = claims_of(traffic.positions, traffic.velocities, traffic.targets)
        position = claims.item(me, POSITION)
        lead, leash = claims.item(me, TARGET) - position, 0.1 + _LAG * self._speed
        if abs(lead) > leash:
            claims[me, TARGET] = position + lead * (leash / abs(lead))
        return claims

    def _filtered(self, wish: complex, claims: Complexes, traffic: Traffic, me: int) -> Move:
        target = claims.item(me, TARGET) + safe_step(
            wish, claims, traffic.ages, traffic.yielding, me, self._room, self._clearance, self._speed, PERIOD
        )
        return Move(np.array((target.real, target.imag)), DURATION)


def warm_up() -> None:
    """Compile or load the Numba code, which must not happen in the air."""
    origin = np.zeros((1, 2))
    traffic = Traffic(origin, origin, origin, np.zeros(1), np.ones(1, dtype=bool))
    Guidance(Area(-1.0, -1.0, 1.0, 1.0), 0.25, 0.5).steer(traffic, 0, origin[0])
