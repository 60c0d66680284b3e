"""The fast transport solver's state, and the moves that keep it true.

Every cluster has a price, and every user sits where its cost plus the price is least. Such a plan is
optimal once no cluster is over capacity and every cluster with a price above 0 is full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import inner
from swarm_planner.coverage.costs import Tariff, cost_across
from swarm_planner.coverage.crowd import first_least


class Clusters(NamedTuple):
    """All (K,). The last is the virtual UAV, where the fleet is too small for the users."""

    x: Floats  # m
    y: Floats  # m
    real: Floats  # 1, or 0 for the virtual UAV, which costs nothing
    price: Floats
    room: Ints  # capacity less load, in the units of `Seats.amount`
    first: Ints  # its first seat
    taken: Ints  # seats in use
    owned: Ints  # seats set aside for it


class Seats(NamedTuple):
    """All (S,). A seat holds the part of one user that one cluster serves."""

    x: Floats  # m
    y: Floats  # m
    cost: Floats
    user: Ints  # its row
    amount: Ints  # in whole units, so that no rounding can leave a cluster nearly full
    scratch: Floats


class Links(NamedTuple):
    """The graph on the clusters. A bound is made exact only when a search is about to rely on it."""

    bound: Floats  # (2, K, K): no user of a moves to b for less than [0, a, b]; [1] is the transpose
    witness: NDArray[np.int32]  # (K, K) the seat of a, counted from its first, that last met the bound


@inner
def tighten(clusters: Clusters, seats: Seats, links: Links, giver: int, taker: int, tariff: Tariff) -> bool:
    """Make the bound from `giver` to `taker` exact, with a witness. Returns whether it had to rise."""
    first, taken = clusters.first[giver], clusters.taken[giver]
    x, y, real = clusters.x[taker], clusters.y[taker], clusters.real[taker]
    xs, ys, costs = seats.x[first:], seats.y[first:], seats.cost[first:]
    bound, seat = links.bound[0, giver, taker], links.witness[giver, taker]
    if seat < taken and real * cost_across(xs[seat] - x, ys[seat] - y, tariff) - costs[seat] <= bound:
        return False
    extra, exact = seats.scratch[:taken], np.inf
    for index in range(taken):
        extra[index] = real * cost_across(xs[index] - x, ys[index] - y, tariff) - costs[index]
    if taken:
        links.witness[giver, taker] = best = first_least(extra)
        exact = extra[best]
    links.bound[0, giver, taker] = links.bound[1, taker, giver] = exact
    return exact > bound


@inner
def make_room(clusters: Clusters, seats: Seats, cluster: int) -> bool:
    """See that `cluster` has a free seat, by moving it past all others. False if the seats run out."""
    taken = clusters.taken[cluster]
    if taken < clusters.owned[cluster]:
        return True
    end = 0
    for other in range(len(clusters.first)):
        end = max(end, clusters.first[other] + clusters.owned[other])
    if end + 2 * taken > len(seats.user):
        return False
    for index in range(taken):
        _copy_seat(seats, clusters.first[cluster] + index, end + index)
    clusters.first[cluster], clusters.owned[cluster] = end, 2 * taken
    return True


@inner
def hand_over(
    clusters: Clusters,
    seats: Seats,
    links: Links,
    giver: int,
    taker: int,
    amount: int,
    whole: int,
    tariff: Tariff,
) -> None:
    """Move `amount` of the link's witness. `whole` is the amount of one user."""
    source = clusters.first[giver] + links.witness[giver, taker]
    first, taken = clusters.first[taker], clusters.taken[taker]
    target = first + taken
    if seats.amount[source] < whole:
        for seat in range(first, first + taken):
            if seats.user[seat] == seats.user[source]:
                target = seat
    if target == first + taken:
        _copy_seat(seats, source, target)
        seats.amount[target] = 0
        clusters.taken[taker] += 1
        _admit(clusters, seats, links, taker, target, tariff)
    seats.amount[target] += amount
    seats.amount[source] -= amount
    clusters.room[taker] -= amount
    clusters.room[giver] += amount
    if seats.amount[source] == 0:
        clusters.taken[giver] -= 1
        _copy_seat(seats, clusters.first[giver] + clusters.taken[giver], source)


@inner
def _admit(clusters: Clusters, seats: Seats, links: Links, cluster: int, seat: int, tariff: Tariff) -> None:
    """Price a newcomer, and lower the bounds that it beats."""
    x, y, costs, bounds = seats.x[seat], seats.y[seat], seats.scratch, links.bound[0, cluster]
    for other in range(len(bounds)):
        costs[other] = clusters.real[other] * cost_across(
            x - clusters.x[other], y - clusters.y[other], tariff
        )
    seats.cost[seat] = own = costs[cluster]
    for other in range(len(bounds)):
        if costs[other] - own < bounds[other]:
            bounds[other] = links.bound[1, other, cluster] = costs[other] - own
            links.witness[cluster, other] = seat - clusters.first[cluster]


@inner
def _copy_seat(seats: Seats, source: int, target: int) -> None:
    seats.x[target], seats.y[target], seats.cost[target] = (
        seats.x[source],
        seats.y[source],
        seats.cost[source],
    )
    seats.user[target], seats.amount[target] = seats.user[source], seats.amount[source]
