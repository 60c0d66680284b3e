"""Short tours by iterated local search: 2-opt and Or-opt moves, shaken up by double bridges."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.ferry.budget import Budget

NEIGHBOURS = 10  # a move starts with an edge to one of these nearest clusters
LONGEST_MOVED = 3  # clusters that one Or-opt move carries
LONGEST_KICKED = 50  # clusters in each of the two stretches that a kick exchanges
KICKS_PER_CLUSTER = 50
KICKS_BETWEEN_CLOCKS = 100
SLACK = 0.1  # of a mean edge: a kicked tour this much longer than the best is kept, to leave deep optima
GAIN = 1e-12  # of the longest distance; less is rounding


class Tour(NamedTuple):
    stops: Ints  # (K,) the cluster at each place
    places: Ints  # (K,) the place of each cluster
    distances: Floats  # (K, K), at most 1
    near: Ints  # (K, NEIGHBOURS) nearest first
    waiting: Ints  # (K + 1,) a stack of the clusters to try moves from, with its height last
    is_waiting: Ints  # (K,)


def searched_tour(distances: Floats, rng: np.random.Generator, start: Ints, budget: Budget) -> Ints:
    """A (K,) tour no longer than `start`, for symmetric (K, K) `distances` and K of 8 or more."""
    count, longest = len(distances), distances.max()
    if longest == 0:
        return start
    scaled = np.array(distances / longest, order="C")
    np.fill_diagonal(scaled, 2)
    few = min(NEIGHBOURS, count - 1)
    near = np.argsort(scaled, axis=1, kind="stable")[:, :few].copy()
    stops, kept, best = np.tile(start.astype(np.int64), (3, 1))
    tour = Tour(stops, np.argsort(stops), scaled, near, np.arange(count + 1), np.ones(count, np.int64))
    stretch = min(LONGEST_KICKED, (count - 2) // 2)
    _search(tour, np.empty((0, 3), np.int64), kept, best)
    for _ in range(0, KICKS_PER_CLUSTER * count, KICKS_BETWEEN_CLOCKS):
        if budget.used >= 1:
            break
        kicks = rng.integers((0, 1, 1), (count, stretch + 1, stretch + 1), (KICKS_BETWEEN_CLOCKS, 3))
        _search(tour, kicks, kept, best)
    return best


@entry
def _search(tour: Tour, kicks: Ints, kept: Ints, best: Ints) -> None:
    """Descend, then kick and descend again for each row of `kicks`: a place and two lengths."""
    stops, count, shortest = tour.stops, len(best), _length(tour.distances, best)
    for kick in range(-1, len(kicks)):
        if kick >= 0:
            _kick(tour, kicks[kick, 0], kicks[kick, 1], kicks[kick, 2])
        while tour.waiting[count]:
            tour.waiting[count] -= 1
            cluster = tour.waiting[tour.waiting[count]]
            tour.is_waiting[cluster] = 0
            _improve(tour, cluster)
        length = _length(tour.distances, stops)
        is_best, is_kept = length < shortest - GAIN, length < shortest * (1 + SLACK / count)
        for place in range(count):
            stops[place] = kept[place] = stops[place] if is_kept else kept[place]
            tour.places[stops[place]] = place
            if is_best:
                best[place], shortest = stops[place], length


@inner
def _length(distances: Floats, stops: Ints) -> float:
    length, last = 0.0, stops[len(stops) - 1]
    for stop in stops:
        length, last = length + distances[last, stop], stop
    return length


@inner
def _kick(tour: Tour, place: int, first: int, second: int) -> None:
    """Exchange the two stretches that follow `place`."""
    for start, size in ((1, first), (1 + first, second), (1, first + second)):
        _reverse(tour, place + start, size)


@inner
def _improve(tour: Tour, a: int) -> None:
    """Make the first move that shortens the tour and gives `a` a nearer neighbour than its `b`."""
    d, count = tour.distances, len(tour.stops)
    for way in (1, count - 1):
        b = _step(tour, a, way)
        for c in tour.near[a]:
            gain = d[a, b] - d[a, c]
            if gain <= GAIN:
                break
            after = _step(tour, c, way)
            if after != a and gain + d[c, after] - d[b, after] > GAIN:
                _reconnect(tour, a, b, c, after)
                return
            # Or carry the stretch from `a` back to `last` into a gap beside `c`.
            last = a
            for _ in range(LONGEST_MOVED):
                before = _step(tour, last, count - way)
                if before == c:
                    break
                for other in (after, _step(tour, c, count - way)):
                    if gain + d[before, last] - d[before, b] + d[c, other] - d[last, other] > GAIN:
                        _carry(tour, before, last, a, b, c, other, other == after)
                        return
                last = before


@inner
def _carry(
    tour: Tour, before: int, last: int, a: int, b: int, c: int, other: int, other_follows: bool
) -> None:
    """From before, last..a, b make before, b, with `a` next to `c` and `last` next to `other`."""
    left, right = (c, other) if other_follows else (other, c)
    moves = ((before, last, left, right), (before, left, b, a), (left, a, last, right))
    for move in range(2 if other_follows else 3):
        _reconnect(tour, *moves[move])


@inner
def _reconnect(tour: Tour, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d, which run the same way round, with a-c and b-d."""
    count = len(tour.stops)
    head, tail = (b, c) if _step(tour, a, 1) == b else (c, b)
    start, size = tour.places[head], (tour.places[tail] - tour.places[head]) % count + 1
    if 2 * size > count:
        start, size = start + size, count - size
    _reverse(tour, start, size)


@inner
def _reverse(tour: Tour, start: int, size: int) -> None:
    """Turn round `size` stops from the place `start`, and wake the clusters whose edges change."""
    stops, count = tour.stops, len(tour.stops)
    for place in (start - 1, start, start + size - 1, start + size):
        cluster = stops[place % count]
        if not tour.is_waiting[cluster]:
            tour.is_waiting[cluster], tour.waiting[tour.waiting[count]] = 1, cluster
            tour.waiting[count] += 1
    low, high = start % count, (start + size - 1) % count
    for _ in range(size // 2):
        stops[low], stops[high] = stops[high], stops[low]
        tour.places[stops[low]], tour.places[stops[high]] = low, high
        low, high = low + 1 if low + 1 < count else 0, high - 1 if high else count - 1


@inner
def _step(tour: Tour, cluster: int, way: int) -> int:
    place = tour.places[cluster] + way
    return tour.stops[place - len(tour.stops) if place >= len(tour.stops) else place]
