"""Seat every user where its cost plus the price is least, looking only at clusters that could win."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.coverage.costs import Tariff, cost_across
from swarm_planner.coverage.crowd import TILE, Crowd, gap, least
from swarm_planner.coverage.market import Clusters, Links, Seats

SPARE_SEATS = 16  # for each cluster
TIE = 4e-15  # a user stays in its last cluster if no other is cheaper by more than this


@entry
def choose_clusters(
    crowd: Crowd, clusters: Clusters, links: Links, last: Ints, choice: Ints, work: Floats, tariff: Tariff
) -> None:
    """Fill in each user's `choice`, (M,) along the curve, and the first bounds of the links.

    `last` is (M,), each row's cluster in the last plan, and only breaks ties. `work` is (4, K + TILE).
    """
    count = len(clusters.x)
    floors, ceilings, offers, costs = work[0, :count], work[1, :count], work[2], work[3]
    bounds = links.bound[0]
    for giver in range(count):
        for taker in range(count):
            bounds[giver, taker] = np.inf
    for tile in range(crowd.boxes.shape[1]):
        start, stop = tile * TILE, min((tile + 1) * TILE, len(choice))
        xs, ys, rows, chosen = (
            crowd.x[start:stop],
            crowd.y[start:stop],
            crowd.rows[start:stop],
            choice[start:stop],
        )
        _bound_tile(crowd.boxes[:, tile], clusters, floors, ceilings, tariff)
        ceiling = least(ceilings)
        for user in range(len(xs)):
            chosen[user] = cluster = last[rows[user]]
            dx, dy = xs[user] - clusters.x[cluster], ys[user] - clusters.y[cluster]
            costs[user] = clusters.real[cluster] * cost_across(dx, dy, tariff)
            offers[user] = costs[user] + clusters.price[cluster] - TIE
        for cluster in range(count):
            if floors[cluster] + clusters.price[cluster] <= ceiling:
                _make_offer(clusters, cluster, xs, ys, chosen, offers, costs, tariff)
        _lower_bounds(bounds, chosen, costs, floors)
    for corner in range(0, count, 8):  # a cache line of columns at a time
        for taker in range(count):
            for giver in range(corner, min(corner + 8, count)):
                links.bound[1, taker, giver] = bounds[giver, taker]


@entry
def seat_users(
    crowd: Crowd, clusters: Clusters, seats: Seats, choice: Ints, whole: int, tariff: Tariff
) -> float:
    """Seat each user whole in the cluster of its `choice`, full or not. Returns how many must move."""
    for cluster in range(len(clusters.x)):
        clusters.taken[cluster], clusters.owned[cluster] = 0, SPARE_SEATS
    for user in range(len(choice)):
        clusters.owned[choice[user]] += 1
    end = 0
    for cluster in range(len(clusters.x)):
        clusters.first[cluster] = end
        end += clusters.owned[cluster]
    for user in range(len(choice)):
        cluster, x, y = choice[user], crowd.x[user], crowd.y[user]
        seat = clusters.first[cluster] + clusters.taken[cluster]
        clusters.taken[cluster] += 1
        clusters.room[cluster] -= whole
        seats.x[seat], seats.y[seat], seats.user[seat], seats.amount[seat] = x, y, crowd.rows[user], whole
        cost = cost_across(x - clusters.x[cluster], y - clusters.y[cluster], tariff)
        seats.cost[seat] = clusters.real[cluster] * cost
    misplaced = 0.0
    for cluster in range(len(clusters.x)):
        if clusters.room[cluster] < 0 or clusters.price[cluster] > 0:
            misplaced += abs(clusters.room[cluster]) / whole
    return misplaced


@inner
def _bound_tile(box: Floats, clusters: Clusters, floors: Floats, ceilings: Floats, tariff: Tariff) -> None:
    """For each cluster, the least cost to any point of the box, and the most cost plus price."""
    west, east, south, north = box[0], box[1], box[2], box[3]
    for cluster in range(len(floors)):
        x, y = clusters.x[cluster], clusters.y[cluster]
        floors[cluster] = clusters.real[cluster] * cost_across(
            gap(x, west, east), gap(y, south, north), tariff
        )
    for cluster in range(len(floors)):
        x, y = clusters.x[cluster], clusters.y[cluster]
        most = cost_across(max(x - west, east - x), max(y - south, north - y), tariff)
        ceilings[cluster] = clusters.real[cluster] * most + clusters.price[cluster]


@inner
def _make_offer(
    clusters: Clusters,
    cluster: int,
    xs: Floats,
    ys: Floats,
    chosen: Ints,
    offers: Floats,
    costs: Floats,
    tariff: Tariff,
) -> None:
    x, y, real, price = (
        clusters.x[cluster],
        clusters.y[cluster],
        clusters.real[cluster],
        clusters.price[cluster],
    )
    for user in range(len(xs)):
        cost = real * cost_across(xs[user] - x, ys[user] - y, tariff)
        if cost + price < offers[user]:
            chosen[user], offers[user], costs[user] = cluster, cost + price, cost


@inner
def _lower_bounds(bounds: Floats, chosen: Ints, costs: Floats, floors: Floats) -> None:
    """Allow for a tile's users in the bounds of their clusters. This uses up `costs`."""
    for user in range(len(chosen)):
        if costs[user] >= 0:
            cluster, dearest = chosen[user], 0.0
            for other in range(user, len(chosen)):
                if chosen[other] == cluster:
                    dearest, costs[other] = max(dearest, costs[other]), -1.0
            row = bounds[cluster]
            for taker in range(len(row)):
                row[taker] = min(row[taker], floors[taker] - dearest)
