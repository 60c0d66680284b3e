"""Opens a jam: a packed crowd flies to an enlarged copy of its goals, then closes up again in order.

Drones need no message to agree on it, as all see the same targets. Points are complex numbers.
"""

import math

import numpy as np
from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, length
from swarm_planner.flight.separation import POSITION, TARGET

_PRESSED = 0.025  # m nearer than settled drones ever are
_SMOOTHING = 0.7  # weight of the newest period, for each metre of stride
_JAMMED = 0.6  # smoothed share of periods with a press
_ENLARGEMENT = 2.0  # enough for a drone to pass between any two
_REACH = 2.0  # m from the jam within which drones belong to the crowd
_OPENING = 4.5  # m at cruising speed
_CLOSING = 3.5  # m at cruising speed, in which a press is no new jam


@njit(cache=True)
def _tightest_press(claims: Complexes, yielding: Bools, spacing: float, creep: float) -> complex:
    """The point between the two creeping drones that press hardest on each other, or NaN.

    A drone creeps if it is within `creep` metres of its target.
    """
    place, least = complex(math.nan, math.nan), spacing - _PRESSED
    for one in range(len(claims)):
        if yielding[one] and length(claims[one, TARGET] - claims[one, POSITION]) < creep:
            for other in range(one):
                gap = length(claims[one, TARGET] - claims[other, TARGET])
                creeping = length(claims[other, TARGET] - claims[other, POSITION]) < creep
                if gap < least and creeping and yielding[other]:
                    place, least = (claims[one, TARGET] + claims[other, TARGET]) * 0.5, gap
    return place


def inside(point: complex, room: Floats) -> complex:
    """The nearest point of `room`, which is (x_min, y_min, x_max, y_max)."""
    x_min, y_min, x_max, y_max = room.tolist()
    return complex(min(max(point.real, x_min), x_max), min(max(point.imag, y_min), y_max))


class Crowd:
    """One drone's watch for jams, anywhere in the swarm."""

    def __init__(self, room: Floats, spacing: float, stride: float) -> None:
        self._room, self._spacing, self._stride = room, spacing, stride
        self._pressure = 0.0
        self._flown = math.inf  # m at cruising speed since the last jam
        self._jam = 0j
        self._scale, self._shift = np.ones(2), np.zeros(2)

    def loosened(self, goal: complex, claims: Complexes, yielding: Bools) -> complex:
        """Where to head in this period: `goal` itself, unless a jam near it is being opened."""
        self._flown += self._stride
        if self._flown < _OPENING and abs(goal - self._jam) < _REACH:
            x, y = self._scale * (goal.real, goal.imag) + self._shift
            return inside(complex(x, y), self._room)
        if self._flown > _OPENING + _CLOSING:
            press = _tightest_press(claims, yielding, self._spacing, 0.03 + self._stride)
            self._pressure += _SMOOTHING * self._stride * ((not math.isnan(press.real)) - self._pressure)
            if self._pressure > _JAMMED:
                self._open(press, claims[yielding, TARGET])
        return goal

    def _open(self, jam: complex, targets: Complexes) -> None:
        """Stretch the box round the crowd as far as the room allows, away from any wall."""
        crowd = np.append(targets[np.abs(targets - jam) < _REACH], jam)
        points = np.column_stack([crowd.real, crowd.imag])
        low, high = self._room[:2], self._room[2:]
        size = np.maximum(np.ptp(points, axis=0), self._spacing)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        self._scale = np.minimum(_ENLARGEMENT, (high - low) / size)
        half = self._scale * size / 2
        self._shift = np.clip(middle, low + half, high - half) - self._scale * middle
        self._jam, self._pressure, self._flown = jam, 0.0, 0.0
