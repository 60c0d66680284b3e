"""Share UAVs out among clusters."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats, Ints

UNASSIGNED = -1


def assign_clusters(uavs: Floats, centroids: Floats, previous: Ints) -> Ints:
    """The (N,) cluster for each of the (N, 2) `uavs`, given the one it had or `UNASSIGNED`.

    In order of priority: the clusters' numbers of UAVs differ by at most one, the fewest UAVs change
    cluster, and the total distance is least.
    """
    count, clusters = len(uavs), len(centroids)
    seats = np.arange(clusters * -(-count // clusters))
    seat_clusters = seats % clusters
    distances = cdist(uavs, centroids)[:, seat_clusters]
    # Each term outweighs the largest possible sum of those before it.
    costs = distances / (distances.max(initial=0.0) or 1.0)
    costs += (count + 1) * (previous[:, None] != seat_clusters)
    costs += (count + 2) ** 2 * (seats >= clusters * (count // clusters))
    return seat_clusters[linear_sum_assignment(costs)[1]]


def match_rows(old: Floats, new: Floats) -> Ints:
    """For each of the `old` centroids, the row of the `new` one that continues it, or `UNASSIGNED`."""
    rows = np.full(len(old), UNASSIGNED, dtype=np.int64)
    kept, successors = linear_sum_assignment(cdist(old, new, "sqeuclidean"))
    rows[kept] = successors
    return rows
