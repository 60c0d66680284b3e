"""Coverage: how many users the UAVs can serve at once, within range and capacity."""

import math

import numpy as np
from numpy.typing import ArrayLike
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.spatial import cKDTree

from swarm_planner.arrays import Floats
from swarm_planner.coverage.points import as_points
from swarm_planner.errors import InputError, RunError

# Flows are whole numbers, so one user is this many units. A capacity is rounded by at most 1e-11 users.
ONE_USER = 2**36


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
    at up to `cell_range`. Only the pairs in range are stored.
    """
    ground, air = as_points(users, "users"), as_points(uavs, "uavs")
    if not 0 < cell_range < math.inf:
        raise InputError(f"cell_range is {cell_range!r}: give a finite number above 0")
    if not capacity >= 0:
        raise InputError(f"capacity is {capacity!r}: give the users that one UAV can serve, 0 or more")
    pairs = cKDTree(ground).sparse_distance_matrix(cKDTree(air), cell_range, output_type="ndarray")
    if len(pairs) == 0:
        return np.zeros(len(ground))

    user_nodes, uav_nodes = np.arange(len(ground)), len(ground) + np.arange(len(air))
    source, sink = len(ground) + len(air), len(ground) + len(air) + 1
    tails = np.concatenate([np.full(len(ground), source), pairs["i"], uav_nodes])
    heads = np.concatenate([user_nodes, uav_nodes[pairs["j"]], np.full(len(air), sink)])
    limits = np.full(len(tails), ONE_USER, dtype=np.int64)
    limits[-len(air) :] = round(min(capacity, len(ground)) * ONE_USER)
    network = SimpleMaxFlow()
    arcs = network.add_arcs_with_capacity(tails.astype(np.int32), heads.astype(np.int32), limits)
    status = network.solve(source, sink)
    if status != SimpleMaxFlow.OPTIMAL:
        raise RunError(f"OR-Tools found no maximum flow for {len(ground)} users: {status}")
    return network.flows(arcs[: len(ground)]) / ONE_USER
