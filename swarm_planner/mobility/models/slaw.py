"""SLAW (Lee, Hong, Kim, Rhee and Chong, 2009): least-action trips over self-similar places."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from swarm_planner.area import Area
from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.mobility.models.walk import Stop, power_law, walk
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Waypoints

_LEVELS = 8  # times that the area is quartered
_FIRST_VARIANCE = 0.8  # of the four quarters' counts, each divided by their mean
_CLUSTER_RANGE = 50.0  # m between neighbouring places of one cluster
_SHARE = 0.2  # of the clusters, and of the places in each, that make up a user's trip
_SPEED = 1.0  # m/s
_QUARTERS = np.array([(0, 0), (1, 0), (0, 1), (1, 1)])


def slaw(settings: MobilitySettings, area: Area, duration: float, rng: Generator) -> Waypoints:
    own = settings.slaw
    places = area.low + area.size * _self_similar_points(own.waypoints, own.hurst, rng)
    apart = cdist(places, places)
    cluster_of = connected_components(apart <= _CLUSTER_RANGE, directed=False)[1]
    appeal = np.maximum(apart, 1e-3) ** -own.distance_weight
    sizes = np.bincount(cluster_of)

    def stops(users: range, rng: Generator) -> Iterator[Stop]:
        count = len(users)
        # The smallest exponentials, each over its weight, are a weighted draw without replacement.
        ranks = (rng.exponential(size=(count, len(sizes))) / sizes).argsort(axis=1).argsort(axis=1)
        haunts = ranks < np.ceil(_SHARE * len(sizes))
        _swap_one(haunts, rng)
        to_visit = _plan_trips(haunts, cluster_of, rng)
        here = goal = _draw(to_visit, rng)
        while True:
            yield Stop(places[goal], apart[here, goal] / _SPEED, power_law(rng, own.beta, own.pause, count))
            here = goal
            to_visit[np.arange(count), here] = False
            done = np.flatnonzero(~to_visit.any(axis=1))
            if len(done):
                haunts[done] = _swap_one(haunts[done], rng)
                to_visit[done] = _plan_trips(haunts[done], cluster_of, rng)
                to_visit[done, here[done]] = to_visit[done].sum(axis=1) == to_visit[done, here[done]]
            goal = _draw(appeal[here] * to_visit, rng)

    return walk(stops, settings.users, duration, rng)


def _self_similar_points(count: int, hurst: float, rng: Generator) -> Floats:
    """(count, 2) in the unit square. The variance of counts in a grid grows as a power of its fineness."""
    cells, counts = np.zeros((1, 2), dtype=np.int64), np.array([count])
    for level in range(_LEVELS):
        wanted = _FIRST_VARIANCE * 4 ** (level * (2 - 2 * hurst))
        so_far = 4**level * (counts**2).sum() / count**2 - 1
        shares = _uneven_quarters(len(counts), (wanted + 1) / (so_far + 1) - 1, rng)
        counts = rng.multinomial(counts, shares).ravel()
        cells = (2 * cells[:, None] + _QUARTERS).reshape(-1, 2)[counts > 0]
        counts = counts[counts > 0]
    return (np.repeat(cells, counts, axis=0) + rng.random((count, 2))) / 2**_LEVELS


def _uneven_quarters(cells: int, variance: float, rng: Generator) -> Floats:
    """(cells, 4) shares that sum to 1 and, divided by their mean, have this variance where they can.

    The description leaves the choice open. These have the lowest peak, which leaves gaps, not hot spots.
    """
    peaks = np.linspace(0.25, 1, 301)[:, None]
    options = np.clip(1 - np.arange(4) * peaks, 0, peaks)
    shares = options[np.abs((4 * options).var(axis=1) - variance).argmin()]
    return rng.permuted(np.tile(shares, (cells, 1)), axis=1)


def _draw(weights: Floats | Bools, rng: Generator) -> Ints:
    """(B,) one column of each row, in proportion to the (B, N) weights."""
    totals = weights.cumsum(axis=1)
    return (totals > rng.random((len(totals), 1)) * totals[:, -1:]).argmax(axis=1)


def _swap_one(haunts: Bools, rng: Generator) -> Bools:
    """In each row of the (B, clusters) `haunts`, trade one cluster for any other."""
    rows, old, new = np.arange(len(haunts)), _draw(haunts, rng), _draw(~haunts, rng)
    haunts[rows, old] = False
    haunts[rows, new] = True
    return haunts


def _plan_trips(haunts: Bools, cluster_of: Ints, rng: Generator) -> Bools:
    """(B, places) a share of the places in each of a user's clusters, and at least one."""
    sizes = np.bincount(cluster_of)
    quotas = np.maximum(1, np.floor(_SHARE * sizes + rng.random(haunts.shape))) * haunts
    shuffled = (cluster_of + rng.random((len(haunts), len(cluster_of)))).argsort(axis=1)
    grouped = np.sort(cluster_of)
    rank_in_cluster = np.arange(len(grouped)) - (sizes.cumsum() - sizes)[grouped]
    trips = np.empty(shuffled.shape, dtype=bool)
    np.put_along_axis(trips, shuffled, rank_in_cluster < quotas[:, grouped], axis=1)
    return trips
