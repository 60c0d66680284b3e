"""Bring every cluster to its capacity, by shortest paths on the graph of the clusters."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.coverage.costs import Tariff
from swarm_planner.coverage.crowd import first_least
from swarm_planner.coverage.market import Clusters, Links, Seats, hand_over, make_room, tighten

PUSH, PULL = 0, 1  # also the index of the table in `Links.bound` whose rows such a search reads
NUDGE = 2e-15  # among equally near clusters, one that ends the search comes first


class Search(NamedTuple):
    """Dijkstra's algorithm at work. All (K,)."""

    distance: Floats
    handicap: Floats  # 0 for a cluster that ends the search, NUDGE for another, infinite once settled
    key: Floats  # distance plus handicap
    parent: Ints
    settled: Ints  # the clusters, in the order in which they were


@entry
def repair(
    clusters: Clusters, seats: Seats, links: Links, search: Search, whole: int, tariff: Tariff
) -> bool:
    """Make the plan optimal. Returns False if it needs more seats, and can then be called again.

    Clusters over capacity push users towards room, which raises prices. Then those that have both room
    and a price pull users in, which lowers prices and overfills nobody.
    """
    for way in range(2):
        busy = True
        while busy:
            busy = False
            for root in range(len(clusters.x)):
                room = clusters.room[root]
                if room < 0 if way == PUSH else (room > 0 and clusters.price[root] > 0):
                    busy = True
                    end = _find_path(clusters, seats, links, search, root, way, tariff)
                    if not _shift(clusters, seats, links, search.parent, root, end, way, whole, tariff):
                        return False
    return True


@inner
def _find_path(
    clusters: Clusters, seats: Seats, links: Links, search: Search, root: int, way: int, tariff: Tariff
) -> int:
    """The far end of the cheapest path from `root`, with prices changed so that the path costs nothing.

    A push ends at a cluster with room. A pull ends at the one whose price reaches 0 first.
    """
    distance, handicap, key, parent, settled = search
    price, bounds, sign = clusters.price, links.bound[way], 1.0 if way == PUSH else -1.0
    for cluster in range(len(price)):
        distance[cluster] = np.inf
        handicap[cluster] = 0.0 if way == PUSH and clusters.room[cluster] > 0 else NUDGE
    distance[root], nearest, count, end, length = 0.0, root, 0, root, np.inf
    while distance[nearest] < length:
        if way == PUSH and clusters.room[nearest] > 0:
            end, length = nearest, distance[nearest]
            break
        if way == PULL and distance[nearest] + price[nearest] < length:
            end, length = nearest, distance[nearest] + price[nearest]
        settled[count], handicap[nearest] = nearest, np.inf
        count += 1
        _relax(search, bounds[nearest], price, nearest, sign)
        while True:
            nearest = first_least(key)
            if key[nearest] >= length:
                break
            giver, taker = (parent[nearest], nearest) if way == PUSH else (nearest, parent[nearest])
            if not tighten(clusters, seats, links, giver, taker, tariff):
                break
            _reconsider(search, links.bound[1 - way, nearest], price, nearest, count, sign)
        if key[nearest] >= length:
            break
    for cluster in settled[:count]:
        price[cluster] = max(price[cluster] + sign * max(length - distance[cluster], 0.0), 0.0)
    if way == PULL:
        price[end] = 0.0  # whatever the rounding
    return end


@inner
def _relax(search: Search, bounds: Floats, price: Floats, origin: int, sign: float) -> None:
    distance, handicap, key, parent, _ = search
    here, own_price = distance[origin], price[origin]
    for cluster in range(len(price)):
        through = here + max(bounds[cluster] + sign * (price[cluster] - own_price), 0.0)
        if (through < distance[cluster]) & (handicap[cluster] < np.inf):
            distance[cluster], parent[cluster] = through, origin
        key[cluster] = distance[cluster] + handicap[cluster]


@inner
def _reconsider(search: Search, bounds: Floats, price: Floats, cluster: int, count: int, sign: float) -> None:
    """Find the best way to `cluster` again, as the bound of its link has risen."""
    distance, handicap, key, parent, settled = search
    best, best_origin = np.inf, parent[cluster]
    for origin in settled[:count]:
        through = distance[origin] + max(bounds[origin] + sign * (price[cluster] - price[origin]), 0.0)
        if through < best:
            best, best_origin = through, origin
    distance[cluster], key[cluster], parent[cluster] = best, best + handicap[cluster], best_origin


@inner
def _shift(
    clusters: Clusters,
    seats: Seats,
    links: Links,
    parent: Ints,
    root: int,
    end: int,
    way: int,
    whole: int,
    tariff: Tariff,
) -> bool:
    """Move as much along the path as its users and its ends allow. False if the seats run out."""
    amount = min(-clusters.room[root], clusters.room[end]) if way == PUSH else clusters.room[root]
    cluster = end
    while cluster != root:
        giver, taker = (parent[cluster], cluster) if way == PUSH else (cluster, parent[cluster])
        if not make_room(clusters, seats, taker):
            return False
        amount = min(amount, seats.amount[clusters.first[giver] + links.witness[giver, taker]])
        cluster = parent[cluster]
    cluster = end
    while cluster != root:
        giver, taker = (parent[cluster], cluster) if way == PUSH else (cluster, parent[cluster])
        hand_over(clusters, seats, links, giver, taker, amount, whole, tariff)
        cluster = parent[cluster]
    return True
