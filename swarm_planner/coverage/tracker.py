"""Track clusters of moving users by alternating minimisation: the paper's algorithm 1."""

import functools
import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import Crowd, gather
from swarm_planner.coverage.fast_transport import FastTransport
from swarm_planner.coverage.medoids import move_to_medoids
from swarm_planner.coverage.metric import uav_capacity
from swarm_planner.coverage.points import as_points
from swarm_planner.coverage.resizing import resized
from swarm_planner.coverage.seeding import spread_seeds
from swarm_planner.coverage.settings import CostName, CoverageSettings, SolverName
from swarm_planner.coverage.transport import ROUNDING, Plan, PotTransport, Transport
from swarm_planner.errors import InputError

SHORTEST_RANGE = 1e-100  # distances over a shorter one could overflow
MOST_STARTS = 8
CLEARLY_BETTER = 0.9  # of the cost
START_BUDGET = 100_000  # user-cluster pairs over all the tries of one cold start


@dataclass(frozen=True, kw_only=True, eq=False)
class Clustering:
    """The result of one update. Its arrays are the caller's own."""

    centroids: Floats  # (K, 2) m; a cluster keeps its row between updates
    labels: Ints  # (M,) the cluster that holds most of each user; -1 for the virtual UAV
    cost: float  # of the best plan for these centroids, per user
    history: tuple[float, ...] = ()  # the cost after each iteration; it never rises


class ClusterTracker:
    """Follows `clusters` groups of users, each of at most `capacity_ratio * M / clusters`.

    Each update starts from the last centroids, or from `centroids` (K, 2) the first time, and runs up
    to `iterations` rounds of optimal transport and medoids. `cell_range` is in the users' unit.
    """

    def __init__(
        self,
        clusters: int,
        *,
        cell_range: float,
        capacity_ratio: float,
        cost: CostName = "leaky",
        iterations: int = 4,
        seed: int = 0,
        centroids: ArrayLike | None = None,
        solver: SolverName = "fast",
    ) -> None:
        for name, count in (("clusters", clusters), ("iterations", iterations)):
            if not isinstance(count, Integral) or count < 1:
                raise InputError(f"{name} is {count!r}: give a whole number, 1 or more")
        for name, value in (("cell_range", cell_range), ("capacity_ratio", capacity_ratio)):
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                raise InputError(f"{name} is {value!r}: give a finite number above 0")
        if cell_range < SHORTEST_RANGE:
            raise InputError(f"cell_range is {cell_range!r}: give {SHORTEST_RANGE} or more")
        for name, choice, choices in (("cost", cost, CostName), ("solver", solver, SolverName)):
            if choice not in get_args(choices):
                raise InputError(f"{name} is {choice!r}: choose from {', '.join(get_args(choices))}")
        self._centroids = as_points(np.zeros((clusters, 2)) if centroids is None else centroids, "centroids")
        if len(self._centroids) != clusters:
            raise InputError(f"there are {len(self._centroids)} centroids: give {clusters}, one a cluster")
        self._centroids = self._centroids.copy()
        self._warm = centroids is not None
        self._cost, self._cell_range = Cost(cost, cell_range), cell_range
        self._capacity_ratio = capacity_ratio
        self._iterations = iterations
        self._rng = np.random.default_rng(seed)
        self._transport: Transport = FastTransport() if solver == "fast" else PotTransport()
        warm_up()

    @classmethod
    def from_settings(cls, settings: CoverageSettings, clusters: int, seed: int = 0) -> "ClusterTracker":
        """`clusters` is the number to track unless `settings.clusters` is set."""
        return cls(
            settings.clusters or clusters,
            cell_range=settings.range,
            capacity_ratio=settings.capacity_ratio,
            cost=settings.cost,
            iterations=settings.iterations,
            seed=seed,
            solver=settings.solver,
        )

    def update(self, users: ArrayLike, *, afresh: bool = False) -> Clustering:
        """Cluster the (M, 2) `users`. With none, the centroids stay: at the origin, if there never were.

        With `afresh` a cold start is tried too, and kept if it is clearly better.
        """
        points = as_points(users, "users")
        if len(points) == 0:
            return Clustering(centroids=self._centroids.copy(), labels=np.empty(0, np.int64), cost=0.0)
        crowd = gather(points)
        result = self._descend(crowd, self._centroids) if self._warm else self._cold_start(crowd)
        if afresh and self._warm and (cold := self._cold_start(crowd)).cost < CLEARLY_BETTER * result.cost:
            result = cold
        self._centroids = result.centroids.copy()
        # Centroids heaped on the first few users would be a poor start for the crowd that follows.
        self._warm = self._warm or len(points) >= len(self._centroids)
        return result

    def resize(self, clusters: int, users: ArrayLike) -> None:
        """Track this many from now on. The clusters that remain keep their places, and each its capacity."""
        if not isinstance(clusters, Integral) or clusters < 1:
            raise InputError(f"clusters is {clusters!r}: give a whole number, 1 or more")
        if clusters != len(self._centroids):
            self._capacity_ratio *= clusters / len(self._centroids)
            self._centroids = resized(self._centroids, as_points(users, "users"), clusters, self._cell_range)

    def _cold_start(self, crowd: Crowd) -> Clustering:
        users, clusters = crowd.points, len(self._centroids)
        starts = min(max(START_BUDGET // (len(users) * clusters), 1), MOST_STARTS)
        tries = [self._descend(crowd, spread_seeds(users, clusters, self._rng)) for _ in range(starts)]
        best = min(tries, key=lambda clustering: clustering.cost)
        # Each row goes to the new centroid nearest its old place.
        _, rows = linear_sum_assignment(cdist(self._centroids, best.centroids))
        labels = np.where(best.labels < 0, -1, np.argsort(rows)[best.labels])
        return Clustering(centroids=best.centroids[rows], labels=labels, cost=best.cost, history=best.history)

    def _descend(self, crowd: Crowd, centroids: Floats) -> Clustering:
        users = crowd.points
        capacity = uav_capacity(len(users), len(centroids), self._capacity_ratio)
        plan = self._transport.solve(crowd, centroids, self._cost, capacity)
        history = []
        for iteration in range(self._iterations):
            # The first step puts centroids back on users, who have moved: DTN needs one in reach.
            moved = move_to_medoids(crowd, centroids, plan, self._cost, may_stay=iteration > 0)
            settled = np.array_equal(moved, centroids)
            centroids = moved
            if not settled:
                plan = self._transport.solve(crowd, centroids, self._cost, capacity)
            history.append(plan.total_cost / len(users))
            if settled:
                break
        labels = _labels(plan, len(users))
        return Clustering(centroids=centroids, labels=labels, cost=history[-1], history=tuple(history))


@functools.cache
def warm_up() -> None:
    """Load the compiled code, or compile it, so that no update has to."""
    crowd, cost = gather(np.eye(2)), Cost("leaky", 1.0)
    plan = FastTransport().solve(crowd, crowd.points, cost, 1.0)
    move_to_medoids(crowd, crowd.points, plan, cost, may_stay=False)


def _labels(plan: Plan, users: int) -> Ints:
    largest = np.zeros(users)
    np.maximum.at(largest, plan.users, plan.parts)
    unserved = 1 - np.bincount(plan.users, plan.parts, minlength=users)
    holds_most = (plan.parts == largest[plan.users]) & (plan.parts >= unserved[plan.users] - ROUNDING)
    labels = np.full(users, -1, dtype=np.int64)
    labels[plan.users[holds_most]] = plan.clusters[holds_most]
    return labels
