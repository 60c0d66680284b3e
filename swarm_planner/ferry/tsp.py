"""TSP rotation: every UAV moves one place at a time round the shortest tour of the clusters."""

import functools

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.budget import UNLIMITED, Budget
from swarm_planner.ferry.exact import MOST_CLUSTERS, exact_order
from swarm_planner.ferry.planner import Mission
from swarm_planner.ferry.rotation import RotationPlanner
from swarm_planner.ferry.tour_search import searched_tour


class TspPlanner(RotationPlanner):
    """In a round of K - 1 jumps each UAV sees every cluster, however few UAVs there are."""

    def __init__(self, mission: Mission) -> None:
        super().__init__(mission)
        self._start_budget = functools.partial(Budget.of, mission)
        self._rng = np.random.default_rng(mission.seed)
        self._solver = mission.ferry.order_solver
        warm_up()

    def solve_order(self, distances: Floats, previous: Ints) -> Ints:
        if self._solver == "ortools":
            from swarm_planner.ferry.ortools_tour import ortools_tour  # slow to import

            order = ortools_tour(distances)
        else:
            order = tsp_order(distances, self._rng, start=previous, budget=self._start_budget())
        # The same tour may come back reversed, which would send the UAVs back the way they came.
        shorter = tour_length(distances, order) < tour_length(distances, previous) * (1 - 1e-9)
        return order if shorter else previous

    def jumps(self, clusters: int, places: Ints) -> list[int]:
        return [1] * (clusters - 1)


def tour_length(distances: Floats, order: Ints) -> float:
    return float(distances[order, np.roll(order, -1)].sum())


def tsp_order(
    distances: Floats, rng: np.random.Generator, *, start: Ints | None = None, budget: Budget = UNLIMITED
) -> Ints:
    """A short closed tour, (K,), for symmetric (K, K) `distances`. It is the shortest up to K = 10."""
    count = len(distances)
    if count <= MOST_CLUSTERS:
        return exact_order(np.roll(np.eye(count), 1, axis=1), distances)
    return searched_tour(distances, rng, np.arange(count) if start is None else start, budget)


@functools.cache
def warm_up() -> None:
    """Load the compiled code, or compile it, so that no rotation has to."""
    for count in (4, MOST_CLUSTERS + 1):
        tsp_order(1 - np.eye(count), np.random.default_rng(0))
