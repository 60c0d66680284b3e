"""The goal that brushes a moving stop on the way to the next place. Points are complex numbers, x + iy."""

import math


def intercept(
    uav: complex, stop: complex, velocity: complex, touch: float, speed: float, epoch: float
) -> complex:
    """Where the stop will be at the end of the epoch in which the UAV can come within `touch` of it."""
    meeting = stop + velocity * epoch
    for _ in range(2):
        meeting = stop + velocity * epoch * max(math.ceil((abs(meeting - uav) - touch) / (speed * epoch)), 1)
    return meeting


def brush(uav: complex, stop: complex, onward: complex, touch: float) -> complex:
    """A goal that takes the UAV within `touch` of `stop`, with the least detour on its way `onward`."""
    part = _along(stop - uav, onward - uav)
    passing = uav + min(max(part, 0), 1) * (onward - uav)
    if abs(passing - stop) < 0.8 * touch and part > 0:
        return onward
    if abs(passing - stop) < touch:
        return passing
    goal = stop + touch * _unit(_unit(uav - stop) + _unit(onward - stop))
    # A UAV turns only between epochs, so it flies on for as long as that brings it nearer.
    return uav + max(_along(onward - uav, goal - uav), 1) * (goal - uav)


def _along(vector: complex, line: complex) -> float:
    """The projection of `vector` on `line`, in lengths of that."""
    return (vector / line).real if line else 0.0


def _unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 0j
