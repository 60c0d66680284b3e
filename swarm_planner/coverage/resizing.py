"""More or fewer centroids, with the others left where they are."""

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats

_SAMPLE = 1000  # users, as the work grows with their square


def resized(centroids: Floats, users: Floats, count: int, cell_range: float) -> Floats:
    """(count, 2): drops the centroids that the (M, 2) `users` miss least, or adds those they want most."""
    users = users[:: len(users) // _SAMPLE + 1] if len(users) else centroids

    def costs(places: Floats) -> Floats:
        distances = cdist(users, places) / cell_range
        return np.asarray((distances > 1) + 0.1 * distances)

    while len(centroids) > count:
        own = costs(centroids)
        first, second = np.partition(own, 1, axis=1)[:, :2].T
        missed = np.bincount(own.argmin(axis=1), second - first, len(centroids))
        centroids = np.delete(centroids, missed.argmin(), axis=0)
    candidates = costs(users)
    while len(centroids) < count:
        totals = np.minimum(candidates, costs(centroids).min(axis=1, keepdims=True)).sum(axis=0)
        centroids = np.vstack((centroids, users[totals.argmin()]))
    return centroids
