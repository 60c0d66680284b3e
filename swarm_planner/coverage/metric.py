"""Coverage: how many users the UAVs can serve at once, within range and capacity."""

import math

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Floats
from swarm_planner.coverage.max_flow import most_served
from swarm_planner.coverage.points import as_points
from swarm_planner.errors import InputError


def uav_capacity(users: int, uavs: int, ratio: float) -> float:
    """The users that one UAV can serve when the whole fleet can serve `ratio` times all of them."""
    return ratio * users / uavs if uavs else 0.0


def served_share(users: ArrayLike, uavs: ArrayLike, *, cell_range: float, capacity: float) -> float:
    """The share of users served under the best association; 1 where there are no users to miss."""
    served = served_users(users, uavs, cell_range=cell_range, capacity=capacity)
    return float(served.mean()) if len(served) else 1.0


def served_users(users: ArrayLike, uavs: ArrayLike, *, cell_range: float, capacity: float) -> Floats:
    """The (M,) part of each user that is served under one best association, found as a maximum flow.

    `users` is (M, 2) and `uavs` is (N, 2). A UAV serves up to `capacity` users, which need not be whole,
    at up to `cell_range`. Where capacity is short, users in earlier rows come first.
    """
    ground, air = as_points(users, "users"), as_points(uavs, "uavs")
    if not 0 < cell_range < math.inf:
        raise InputError(f"cell_range is {cell_range!r}: give a finite number above 0")
    if not capacity >= 0:
        raise InputError(f"capacity is {capacity!r}: give the users that one UAV can serve, 0 or more")
    if len(ground) == 0 or len(air) == 0:
        return np.zeros(len(ground))
    return most_served(ground, air, float(cell_range), capacity)


def warm_up() -> None:
    """Load the compiled code, or compile it, so that no measurement has to."""
    served_users([[0, 0]], [[0, 0]], cell_range=1, capacity=1)
