"""The paper's algorithm 1 written directly with NumPy and POT: the yardstick for the tracker."""

import numpy as np
import ot

from benchmarks.city import CAPACITY_RATIO, CELL_RANGE
from swarm_planner.arrays import Floats
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.fast_transport import FastTransport

COST = Cost("leaky", CELL_RANGE)
ITERATIONS = 4


def dense_problem(users: Floats, centroids: Floats) -> tuple[Floats, Floats, Floats]:
    """Supplies, demands and costs, in users. The last row is the virtual user, who takes spare capacity."""
    count, clusters = len(users), len(centroids)
    supply = np.append(np.ones(count), (CAPACITY_RATIO - 1) * count)
    costs = np.vstack([COST.between(users, centroids), np.zeros(clusters)])
    return supply, np.full(clusters, supply.sum() / clusters), costs


def direct_epoch(users: Floats, centroids: Floats) -> Floats:
    """New (K, 2) centroids, after four rounds of `ot.emd` and of the best member of each cluster."""
    centroids = centroids.copy()
    for _ in range(ITERATIONS):
        supply, demand, costs = dense_problem(users, centroids)
        plan = ot.emd(supply / supply.sum(), demand / supply.sum(), costs, numItermax=2**31 - 1)
        for cluster, parts in enumerate(plan[:-1].T):
            rows = np.flatnonzero(parts)
            if len(rows):
                members = users[rows]
                centroids[cluster] = members[np.argmin(COST.between(members, members) @ parts[rows])]
    return centroids


def direct_cost(users: Floats, centroids: Floats) -> float:
    """The transport cost of these centroids, per user."""
    capacity = CAPACITY_RATIO * len(users) / len(centroids)
    return FastTransport().solve(gather(users), centroids, COST, capacity).total_cost / len(users)
