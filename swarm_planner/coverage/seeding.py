"""First centroids for a tracker that has none."""

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats

TRIALS = 8
USERS_EACH = 20  # to a cluster: a larger crowd is sampled
SMALLEST_SAMPLE = 2000


def spread_seeds(users: Floats, clusters: int, rng: np.random.Generator) -> Floats:
    """(clusters, 2) of the (M, 2) `users`, by greedy k-means++. They repeat only if places run out."""
    most = max(USERS_EACH * clusters, SMALLEST_SAMPLE)
    if len(users) > most:
        users = users[rng.choice(len(users), most, replace=False)]
    chosen = [int(rng.integers(len(users)))]
    gaps = cdist(users[chosen], users, "sqeuclidean")[0]
    while len(chosen) < clusters and gaps.sum() > 0:
        trials = rng.choice(len(users), size=TRIALS, p=gaps / gaps.sum())
        outcomes = np.minimum(gaps, cdist(users[trials], users, "sqeuclidean"))
        best = np.argmin(outcomes.sum(axis=1))
        chosen.append(int(trials[best]))
        gaps = outcomes[best]
    return users[np.resize(chosen, clusters)]
