"""Exact transport for many users and few clusters, which starts from the prices of its last solve."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import TILE, Crowd
from swarm_planner.coverage.market import Clusters, Links, Seats
from swarm_planner.coverage.pricing import SPARE_SEATS, choose_clusters, seat_users
from swarm_planner.coverage.repair import Search, repair
from swarm_planner.coverage.transport import ROUNDING, Plan
from swarm_planner.coverage.units import in_units


class FastTransport:
    """Successive shortest paths on the graph of the clusters. Memory grows as M + K^2.

    What it keeps between calls makes it quicker and breaks ties. It has no bearing on the cost.
    """

    def __init__(self) -> None:
        self._resize_clusters(0)
        self._seats = _empty_seats(0)
        self._last = self._choice = np.empty(0, np.int64)

    def solve(self, crowd: Crowd, centroids: Floats, cost: Cost, capacity: float) -> Plan:
        count, real, tariff = len(crowd.rows), len(centroids), cost.tariff
        whole, room = in_units(capacity, count, real)
        unserved = count * whole - real * room
        self._fit(count, real + (unserved > 0))
        clusters = self._clusters
        clusters.x[:real], clusters.y[:real] = centroids[:, 0], centroids[:, 1]
        clusters.real[-1] = unserved <= 0
        clusters.room[:] = room
        if unserved > 0:
            clusters.room[-1] = unserved
        clusters.price[:] -= clusters.price.min()

        choose_clusters(crowd, clusters, self._links, self._last, self._choice, self._work, tariff)
        seat_users(crowd, clusters, self._seats, self._choice, whole, tariff)
        while not repair(clusters, self._seats, self._links, self._search, whole, tariff):
            self._seats = Seats._make(np.tile(column, 2) for column in self._seats)

        most = int(clusters.taken.sum())
        rows, values = np.empty((2, most), np.int64), np.empty((2, most))
        dust = int(ROUNDING * min(room, whole))
        size = _read_plan(clusters, self._seats, whole, dust, self._last, rows, values)
        return Plan(
            users=rows[0, :size], clusters=rows[1, :size], parts=values[0, :size], costs=values[1, :size]
        )

    def _fit(self, users: int, clusters: int) -> None:
        resized = clusters != len(self._clusters.x)
        if resized:
            self._resize_clusters(clusters)
        if resized or users != len(self._last):
            # Spread out, so that users who are indifferent do not all choose one cluster.
            self._last, self._choice = np.arange(users) % clusters, np.empty(users, np.int64)
        seats = users + SPARE_SEATS * clusters
        if len(self._seats.user) < seats:
            self._seats = _empty_seats(2 * seats)

    def _resize_clusters(self, count: int) -> None:
        x, y, price, distance, handicap, key = np.zeros((6, count))
        room, first, taken, owned, parent, settled = np.zeros((6, count), np.int64)
        self._clusters = Clusters(x, y, np.ones(count), price, room, first, taken, owned)
        self._search = Search(distance, handicap, key, parent, settled)
        self._links = Links(np.empty((2, count, count)), np.zeros((count, count), np.int32))
        self._work = np.empty((4, count + TILE))


def _empty_seats(count: int) -> Seats:
    x, y, cost, scratch = np.empty((4, count))
    user, amount = np.empty((2, count), np.int64)
    return Seats(x, y, cost, user, amount, scratch)


@entry
def _read_plan(
    clusters: Clusters, seats: Seats, whole: int, dust: int, last: Ints, rows: Ints, values: Floats
) -> int:
    """Write users and clusters to `rows`, and parts and costs to `values`. Returns how many."""
    size = 0
    for cluster in range(len(clusters.x)):
        for seat in range(clusters.first[cluster], clusters.first[cluster] + clusters.taken[cluster]):
            last[seats.user[seat]] = cluster
            if clusters.real[cluster] and seats.amount[seat] > dust:
                rows[0, size], rows[1, size] = seats.user[seat], cluster
                values[0, size], values[1, size] = seats.amount[seat] / whole, seats.cost[seat]
                size += 1
    return size
