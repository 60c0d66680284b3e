"""Exact transport for many users and few clusters, which starts from the prices of its last solve."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry
from swarm_planner.coverage.costs import Cost, Tariff
from swarm_planner.coverage.crowd import TILE, Crowd, gather
from swarm_planner.coverage.market import Clusters, Links, Seats
from swarm_planner.coverage.pricing import SPARE_SEATS, choose_clusters, seat_users
from swarm_planner.coverage.repair import GAVE_UP, NO_SEATS, Search, repair
from swarm_planner.coverage.transport import ROUNDING, Plan, PotTransport
from swarm_planner.coverage.units import in_units

FAR_OFF = 16  # users out of place for each cluster, beyond which the prices are first found on a sample
THINNING = 4  # users to one of the sample
FEWEST_EACH = 4  # users of a sample to a cluster
MOST_PATHS = 100  # for each user and cluster. Then POT takes over, so that no input can hang the tracker.


class FastTransport:
    """Successive shortest paths on the graph of the clusters. Memory grows as M + K^2.

    What it keeps between calls makes it quicker and breaks ties. It has no bearing on the cost.
    """

    def __init__(self) -> None:
        self._resize_clusters(0)
        self._seats = _empty_seats(0)
        self._last = self._choice = np.empty(0, np.int64)

    def solve(self, crowd: Crowd, centroids: Floats, cost: Cost, capacity: float) -> Plan:
        count, real = len(crowd.rows), len(centroids)
        whole, room = in_units(capacity, count, real)
        unserved = count * whole - real * room
        capacities = np.full(real + (unserved > 0), room)
        self._fit(count, len(capacities))
        clusters = self._clusters
        clusters.x[:real], clusters.y[:real] = centroids[:, 0], centroids[:, 1]
        clusters.real[-1] = unserved <= 0
        if unserved > 0:
            capacities[-1] = unserved
        if not self._settle(crowd, capacities, whole, cost.tariff):
            clusters.price[:] = 0
            return PotTransport().solve(crowd, centroids, cost, capacity)

        most = int(clusters.taken.sum())
        rows, values = np.empty((2, most), np.int64), np.empty((2, most))
        dust = int(ROUNDING * min(room, whole))
        size = _read_plan(clusters, self._seats, whole, dust, self._last, rows, values)
        return Plan(
            users=rows[0, :size], clusters=rows[1, :size], parts=values[0, :size], costs=values[1, :size]
        )

    def _settle(self, crowd: Crowd, capacities: Ints, whole: int, tariff: Tariff) -> bool:
        """Leave the optimal plan in the seats, or give up and return False."""
        count, clusters = len(crowd.rows), len(capacities)
        misplaced = self._seat(crowd, capacities, whole, tariff)
        if misplaced > FAR_OFF * clusters and count >= THINNING * FEWEST_EACH * clusters:
            # A sample of the users, each of whom stands for several, finds nearly the right prices.
            sample = gather(crowd.points[crowd.rows[THINNING // 2 :: THINNING]])
            stands_for = count * whole // len(sample.rows)
            self._settle(sample, _rounded(capacities, stands_for), stands_for, tariff)
            misplaced = self._seat(crowd, capacities, whole, tariff)
        if misplaced > clusters and (capacities % whole).any():
            # Paths through split users move only crumbs, so go most of the way with whole users.
            extra = _rounded(capacities, whole) - capacities
            self._clusters.room[:] += extra
            self._repair(whole, tariff)
            self._clusters.room[:] -= extra
        return self._repair(whole, tariff)

    def _seat(self, crowd: Crowd, capacities: Ints, whole: int, tariff: Tariff) -> float:
        """Seat the users at the present prices. Returns how many too many or too few the clusters have."""
        clusters, choice = self._clusters, self._choice[: len(crowd.rows)]
        clusters.room[:] = capacities
        clusters.price[:] -= clusters.price.min()
        choose_clusters(crowd, clusters, self._links, self._last, choice, self._work, tariff)
        return seat_users(crowd, clusters, self._seats, choice, whole, tariff)

    def _repair(self, whole: int, tariff: Tariff) -> bool:
        paths = MOST_PATHS * (len(self._last) + len(self._clusters.x))
        while True:
            outcome = repair(self._clusters, self._seats, self._links, self._search, whole, paths, tariff)
            if outcome != NO_SEATS:
                return outcome != GAVE_UP
            self._seats = Seats._make(np.tile(column, 2) for column in self._seats)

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


def _rounded(capacities: Ints, whole: int) -> Ints:
    """Each capacity as whole users, some up and some down, so that their sum is rounded up."""
    parts = capacities % whole
    return capacities - parts + whole * np.diff(-(-np.cumsum(parts) // whole), prepend=0)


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
