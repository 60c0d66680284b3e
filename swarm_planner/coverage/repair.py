"""Bring every cluster to its capacity, by shortest paths on the graph of the clusters."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.coverage.costs import Tariff
from swarm_planner.coverage.crowd import first_least
from swarm_planner.coverage.market import Clusters, Links, Seats, hand_over, make_room, tighten

PUSH, PULL = 0, 1  # also the index of the table in `Links.bound` whose rows such a search reads
DONE, NO_SEATS, GAVE_UP = 0, 1, 2

# Among free paths the search takes the one of fewest links, as Edmonds and Karp do. Otherwise coincident
# users can pass a crumb of one of them back and forth for ever.
FREE = 1e-14  # a link that costs less is free but for rounding
HOP = 1e-30  # so small that it only orders clusters at distance 0, first come first served


class Search(NamedTuple):
    """Dijkstra's algorithm at work. All (K,)."""

    distance: Floats
    handicap: Floats  # HOP times its parent's turn; 0 where a push can end, and infinite once settled
    key: Floats  # distance plus handicap
    parent: Ints
    settled: Ints  # the clusters, in the order in which they were


@entry
def repair(
    clusters: Clusters, seats: Seats, links: Links, search: Search, whole: int, paths: int, tariff: Tariff
) -> int:
    """Make the plan optimal by at most so many `paths`. After NO_SEATS, call it again with more seats.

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
                    if paths == 0:
                        return GAVE_UP
                    busy, paths = True, paths - 1
                    end = _find_path(clusters, seats, links, search, root, way, tariff)
                    if not _shift(clusters, seats, links, search.parent, root, end, way, whole, tariff):
                        return NO_SEATS
    return DONE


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
        handicap[cluster] = 0.0 if way == PUSH and clusters.room[cluster] > 0 else HOP
    distance[root], nearest, count, end, length = 0.0, root, 0, root, np.inf
    while distance[nearest] < length:
        if way == PUSH and clusters.room[nearest] > 0:
            end, length = nearest, distance[nearest]
            break
        if way == PULL and distance[nearest] + price[nearest] < length:
            end, length = nearest, distance[nearest] + price[nearest]
        settled[count] = nearest
        count += 1
        _relax(search, bounds[nearest], price, nearest, count, sign)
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
def _relax(search: Search, bounds: Floats, price: Floats, origin: int, turn: int, sign: float) -> None:
    distance, handicap, key, parent, _ = search
    here, own_price = distance[origin], price[origin]
    handicap[origin] = np.inf
    for cluster in range(len(price)):
        through = here + _unless_free(bounds[cluster] + sign * (price[cluster] - own_price))
        if (through < distance[cluster]) & (handicap[cluster] < np.inf):
            distance[cluster], parent[cluster] = through, origin
            handicap[cluster] = turn * HOP if handicap[cluster] else 0.0
        key[cluster] = distance[cluster] + handicap[cluster]


@inner
def _reconsider(search: Search, bounds: Floats, price: Floats, cluster: int, count: int, sign: float) -> None:
    """Find the best way to `cluster` again, as the bound of its link has risen."""
    distance, handicap, key, parent, settled = search
    best, best_turn = np.inf, 0
    for turn in range(count):
        origin = settled[turn]
        through = distance[origin] + _unless_free(bounds[origin] + sign * (price[cluster] - price[origin]))
        if through < best:
            best, best_turn = through, turn
    handicap[cluster] = (best_turn + 1) * HOP if handicap[cluster] else 0.0
    distance[cluster], key[cluster], parent[cluster] = best, best + handicap[cluster], settled[best_turn]


@inner
def _unless_free(cost: float) -> float:
    return cost if cost > FREE else 0.0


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
