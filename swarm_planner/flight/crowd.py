"""Opens a jam: a packed crowd flies to an enlarged copy of its goals, then closes up again in order.

Drones need no message to agree on it, as all see the same targets. Points are complex numbers.
"""

import math

from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, length
from swarm_planner.flight.separation import POSITION, TARGET

_PRESSED = 0.025  # m nearer than settled drones ever are
_CREEPING = 0.15  # m from position to target
_SMOOTHING = 0.08  # weight of the newest period
_JAMMED = 0.6  # smoothed share of periods with a press
_ENLARGEMENT = 1.9  # enough for a drone to pass between any two
_REACH = 1.8  # m from the jam within which goals are moved
_SPELL = 4.0  # m at cruising speed


@njit(cache=True)
def _tightest_press(claims: Complexes, yielding: Bools, spacing: float) -> complex:
    """The point between the two creeping drones that press hardest on each other, or NaN."""
    place, least = complex(math.nan, math.nan), spacing - _PRESSED
    for one in range(len(claims)):
        if yielding[one] and length(claims[one, TARGET] - claims[one, POSITION]) < _CREEPING:
            for other in range(one):
                gap = length(claims[one, TARGET] - claims[other, TARGET])
                creeping = length(claims[other, TARGET] - claims[other, POSITION]) < _CREEPING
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
        self._periods_left = 0.0
        self._jam = self._pivot = 0j

    def loosened(self, goal: complex, claims: Complexes, yielding: Bools) -> complex:
        """Where to head in this period: `goal` itself, unless a jam near it is being opened."""
        if self._periods_left > 0:
            self._periods_left -= 1
            if abs(goal - self._jam) < _REACH:
                return inside(self._pivot + _ENLARGEMENT * (goal - self._pivot), self._room)
            return goal
        press = _tightest_press(claims, yielding, self._spacing)
        self._pressure += _SMOOTHING * ((not math.isnan(press.real)) - self._pressure)
        if self._pressure > _JAMMED:
            # A crowd near a wall has to open away from it.
            middle = complex(*(self._room[:2] + self._room[2:]) / 2)
            self._jam, self._pivot = press, inside(middle + _ENLARGEMENT * (press - middle), self._room)
            self._pressure, self._periods_left = 0.0, _SPELL / self._stride
        return goal
