"""The check that positions pass on their way into the planning code."""

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError

FARTHEST = 1e12  # m; far beyond any map, and far below where squared distances overflow


def as_points(values: ArrayLike, name: str) -> Floats:
    """`values` as an (n, 2) array of finite coordinates. `name` is what an error calls them."""
    try:
        points = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers of shape (n, 2): {error}") from None
    if points.shape == (0,):
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"{name} has shape {points.shape}: give one row of x and y for each, as (n, 2)")
    usable = np.abs(points) <= FARTHEST
    if not usable.all():
        row = int(np.argmin(usable.all(axis=1)))
        raise InputError(f"{name}[{row}] is {points[row].tolist()}: give a finite position in metres")
    return points
