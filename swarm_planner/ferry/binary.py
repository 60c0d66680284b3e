"""Binary jumping: halve the jump at each rotation, so that a message reaches K clusters in log2 K."""

import functools

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.annealing import annealed_order
from swarm_planner.ferry.budget import UNLIMITED, Budget
from swarm_planner.ferry.exact import MOST_CLUSTERS, exact_order, order_length
from swarm_planner.ferry.genetic import genetic_order
from swarm_planner.ferry.planner import Mission
from swarm_planner.ferry.rotation import RotationPlanner


class BinaryPlanner(RotationPlanner):
    def __init__(self, mission: Mission) -> None:
        super().__init__(mission)
        self._settings = mission.ferry
        self._start_budget = functools.partial(Budget.of, mission)
        self._rng = np.random.default_rng(mission.seed)
        warm_up()

    def solve_order(self, distances: Floats, previous: Ints) -> Ints:
        if len(distances) <= 3:
            return previous  # all orders are equally long
        budget, weights = self._start_budget(), jump_weights(len(distances))
        if self._settings.order_solver == "genetic":
            return genetic_order(
                weights,
                distances,
                self._rng,
                population=self._settings.population,
                generations=self._settings.generations,
                start=previous,
                budget=budget,
            )
        order = binary_order(distances, self._rng, start=previous, budget=budget)
        # The same order may come back mirrored, which would send the UAVs back the way they came.
        shorter = order_length(weights, distances, order) < order_length(weights, distances, previous) * (
            1 - 1e-9
        )
        return order if shorter else previous

    def jumps(self, clusters: int, places: Ints) -> list[int]:
        starts = set(places.tolist())
        return binary_jumps(clusters) if len(starts) == clusters else _jumps_with_gaps(clusters, starts)


def binary_order(
    distances: Floats, rng: np.random.Generator, *, start: Ints | None = None, budget: Budget = UNLIMITED
) -> Ints:
    """A (K,) order with a short round, for symmetric (K, K) `distances`. It is the shortest up to K = 10."""
    count = len(distances)
    if count <= MOST_CLUSTERS:
        return exact_order(jump_weights(count), distances)
    start = np.arange(count) if start is None else start
    return annealed_order(jump_weights(count), distances, rng, start, budget)


@functools.cache
def warm_up() -> None:
    """Load the compiled code, or compile it, so that no rotation has to."""
    for count in (4, MOST_CLUSTERS + 1):
        binary_order(1 - np.eye(count), np.random.default_rng(0))


def binary_jumps(clusters: int) -> list[int]:
    """2^(L-1), ..., 2, 1 with L = ceil(log2 clusters)."""
    return [2**power for power in reversed(range((clusters - 1).bit_length()))]


def jump_weights(clusters: int) -> Floats:
    """(K, K): how often a UAV flies from one place of the order to another in a round (eq. 13)."""
    weights, places = np.zeros((clusters, clusters)), np.arange(clusters)[:, None]
    weights[places, (places + np.array(binary_jumps(clusters), np.int64)) % clusters] = 1
    return weights


def _jumps_with_gaps(clusters: int, starts: set[int]) -> list[int]:
    """The binary jumps, then single steps to make up for virtual UAVs, which carry nothing.

    Without them one UAV among seven clusters would see the same three for ever. The steps end once
    every cluster has heard from every other, or else once every UAV has been everywhere.
    """
    doubling = binary_jumps(clusters)
    longest = doubling + [1] * (clusters - 1)
    heard = [1 << place for place in range(clusters)]  # a bit for each source
    carried = {start: heard[start] for start in starts}
    everything, shift = (1 << clusters) - 1, 0
    for done, jump in enumerate(longest, start=1):
        shift += jump
        for start in starts:
            place = (start + shift) % clusters
            carried[start] = heard[place] = carried[start] | heard[place]
        if done >= len(doubling) and min(heard) == everything:
            return longest[:done]
    return longest
