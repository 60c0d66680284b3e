"""The best of all orders of a few clusters, by branch and bound."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner

MOST_CLUSTERS = 10


def order_length(weights: Floats, distances: Floats, order: Ints) -> float:
    """The sum of `weights[i, j] * distances[order[i], order[j]]`, both (K, K)."""
    tails, heads = np.nonzero(weights)
    return float((weights[tails, heads] * distances[order[tails], order[heads]]).sum())


def exact_order(weights: Floats, distances: Floats) -> Ints:
    """The (K,) order of least `order_length`, for symmetric `distances` and circulant `weights`."""
    count = len(distances)
    # All places have the same total weight, so a toll on a cluster lengthens all orders alike. Taking
    # off the largest tolls that leave no distance below 0 makes the length of a part a better bound.
    reduced = distances + np.diag(np.full(count, np.inf))
    if count > 1:
        for share in (0.5, 1.0):
            for cluster in range(count):
                toll = share * reduced[cluster].min()
                reduced[cluster] -= toll
                reduced[:, cluster] -= toll
    best, trial, following = np.tile(np.arange(count), (3, 1))
    both_ways = np.ascontiguousarray(weights + weights.T, dtype=np.float64)
    _branch(both_ways, np.ascontiguousarray(reduced), best, trial, following, np.zeros(count + 1))
    return best


@entry
def _branch(
    weights: Floats, distances: Floats, best: Ints, trial: Ints, following: Ints, lengths: Floats
) -> None:
    """Depth first, with cluster 0 kept at place 0, and of two mirror images only one.

    `following[place]` is where in `trial` the next cluster to try at that place stands.
    """
    count, shortest, place = len(best), np.inf, 1
    while 0 < place < count:
        pick = following[place]
        if pick == count:
            place -= 1
            pick = following[place] - 1
            if place:
                trial[place], trial[pick] = trial[pick], trial[place]
            continue
        following[place] += 1
        cluster, length = trial[pick], lengths[place]
        if place == count // 2 + 1 and _holds(trial, place, 1):
            following[place] = count
            continue
        for earlier in range(place):
            length += weights[place, earlier] * distances[cluster, trial[earlier]]
        if length >= shortest:
            continue
        if place == count - 1:
            shortest = length
            for index in range(count):
                best[index] = trial[index]
            continue
        trial[place], trial[pick] = trial[pick], trial[place]
        place += 1
        lengths[place], following[place] = length, place


@inner
def _holds(trial: Ints, start: int, cluster: int) -> bool:
    while start < len(trial) and trial[start] != cluster:
        start += 1
    return start < len(trial)
