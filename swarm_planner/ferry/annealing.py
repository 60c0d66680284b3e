"""Short orders of many clusters, by simulated annealing on swaps of two places."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.ferry.budget import Budget

HOTTEST, COLDEST = 0.45, 0.04  # in mean distances, times the root of the flights at one place
SWEEPS = 20  # over all pairs of places
FEWEST_SWAPS = 14_000  # tried, so that small orders get more sweeps
RESOLUTION = 2**20  # the longest distance: whole numbers keep the table exact however often it changes
WORK_BETWEEN_CLOCKS = 2_000_000  # turns times K^2; a few milliseconds
COOLED_BY = 0.8  # of the budget, which leaves time for the last descent

# Quantiles of the exponential distribution: a swap is taken if it adds less than one of them times the heat.
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


class Layout(NamedTuple):
    order: Ints  # (K,) the cluster at each place
    distances: NDArray[np.int32]  # (K, K)
    flights: Ints  # (K,) either way, between two places this far apart
    offsets: Ints  # where `flights` is not 0
    table: NDArray[np.int32]  # (K, K) the length of a place's flights if each cluster stood there
    change: NDArray[np.int32]  # (K,) scratch


def annealed_order(
    weights: Floats, distances: Floats, rng: np.random.Generator, start: Ints, budget: Budget
) -> Ints:
    """A (K,) order of low `order_length`, for symmetric `distances` and circulant, whole `weights`.

    It is the better of `start` improved by swaps and of a fresh annealing, which cools faster if it must.
    """
    count, longest = len(distances), distances.max()
    if longest == 0:
        return start
    flights = (weights[0] + weights[:, 0]).astype(np.int64)
    whole = (distances * (RESOLUTION / longest)).astype(np.int32)
    table, change = np.zeros((count, count), np.int32), np.empty(count, np.int32)
    layout = Layout(start.astype(np.int64), whole, flights, flights.nonzero()[0], table, change)
    _tabulate(layout)
    seed, batch = int(rng.integers(2**62)), max(WORK_BETWEEN_CLOCKS // count**2, 1)

    def descend() -> int:
        place, quiet = seed % count, 0
        while quiet < count and budget.used < 1:
            turns = min(batch, count)
            quiet = 0 if _try_swaps(layout, place, turns, 0.0, 1.0, 0, _LUCK) else quiet + turns
            place += turns
        return int(table[np.arange(count), layout.order].sum(dtype=np.int64))

    improved_length, improved = descend(), layout.order.copy()
    heat = HOTTEST * whole.sum(dtype=np.int64) / count**2 * flights.sum() ** 0.5
    total, cooling = max(SWEEPS * count, 2 * FEWEST_SWAPS // count), COLDEST / HOTTEST
    for done in range(0, total, batch):
        progress = max(done / total, budget.used / COOLED_BY)
        if progress >= 1:
            break
        turns = min(batch, total - done)
        _try_swaps(layout, done, turns, heat * cooling**progress, cooling ** (1 / total), seed + done, _LUCK)
    return layout.order if descend() < improved_length else improved


@entry
def _tabulate(layout: Layout) -> None:
    for place in range(len(layout.order)):
        _spread(layout, place, layout.distances[layout.order[place]], 1)


@entry
def _try_swaps(
    layout: Layout, first: int, turns: int, heat: float, cooling: float, seed: int, luck: Floats
) -> int:
    """In each turn, try to swap one place with each of the K / 2 after it. Returns the swaps made."""
    order, distances, flights, _, table, change = layout
    count, swaps, state = len(order), 0, np.uint64(seed)
    for turn in range(first, first + turns):
        here = turn % count
        for offset in range(1, count // 2 + 1):
            there = _ahead(here, offset, count)
            mine, yours = order[here], order[there]
            longer = table[here, yours] - table[here, mine] + table[there, mine] - table[there, yours]
            longer += 2 * flights[offset] * distances[mine, yours]
            state = state * np.uint64(6364136223846793005) + np.uint64(1)  # Knuth's congruential generator
            if longer < heat * luck[state >> np.uint64(54)]:
                gained, lost = distances[yours], distances[mine]
                for cluster in range(count):
                    change[cluster] = gained[cluster] - lost[cluster]
                _spread(layout, here, change, 1)
                _spread(layout, there, change, -1)
                order[here], order[there] = yours, mine
                swaps += 1
        heat *= cooling
    return swaps


@inner
def _spread(layout: Layout, place: int, change: NDArray[np.int32], sign: int) -> None:
    """Add the (K,) `change` of distances to the row of every place that shares a flight with `place`."""
    for offset in layout.offsets:
        row, flights = layout.table[_ahead(place, offset, len(change))], sign * layout.flights[offset]
        for cluster in range(len(change)):
            row[cluster] += flights * change[cluster]


@inner
def _ahead(place: int, offset: int, count: int) -> int:
    return place + offset - (count if place + offset >= count else 0)
