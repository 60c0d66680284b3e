"""Binary jumping: halve the jump at each rotation, so that a message reaches K clusters in log2 K."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.genetic import genetic_order
from swarm_planner.ferry.planner import Mission
from swarm_planner.ferry.rotation import RotationPlanner


class BinaryPlanner(RotationPlanner):
    def __init__(self, mission: Mission) -> None:
        super().__init__(mission)
        self._settings = mission.ferry
        self._rng = np.random.default_rng(mission.seed)

    def solve_order(self, distances: Floats, previous: Ints) -> Ints:
        if len(distances) <= 3:
            return previous  # all orders are equally long
        return genetic_order(
            jump_weights(len(distances)),
            distances,
            self._rng,
            population=self._settings.population,
            generations=self._settings.generations,
            start=previous,
        )

    def jumps(self, clusters: int, places: Ints) -> list[int]:
        starts = set(places.tolist())
        return binary_jumps(clusters) if len(starts) == clusters else _jumps_with_gaps(clusters, starts)


def binary_jumps(clusters: int) -> list[int]:
    """2^(L-1), ..., 2, 1 with L = ceil(log2 clusters)."""
    return [2**power for power in reversed(range((clusters - 1).bit_length()))]


def jump_weights(clusters: int) -> Floats:
    """(K, K): how often a UAV flies from one place of the order to another in a round (eq. 13)."""
    weights = np.zeros((clusters, clusters))
    for jump in binary_jumps(clusters):
        weights += np.roll(np.eye(clusters), jump, axis=1)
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
