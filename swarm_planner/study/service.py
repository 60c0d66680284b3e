"""Cell coverage over a run, for the users as a whole and for each."""

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.coverage.metric import served_users, uav_capacity
from swarm_planner.settings import Settings

WORST_SHARE = 0.05
FIRST_HOUR = 3600.0  # s
_STREAM = 0xC0  # keeps these draws apart from others made from the same seed


class Service:
    def __init__(self, settings: Settings, users: int) -> None:
        self._settings = settings
        self._random = np.random.default_rng([settings.seed, _STREAM])
        self._served_time, self._present_time = np.zeros((2, users))  # s, of each user
        self._covered_time = self._measured_time = 0.0
        self._clock = self._covered_late = self._measured_late = 0.0

    def measure(self, users: Floats, uavs: Floats, seconds: float) -> Floats:
        """The (M,) part of each of the `users` that is served, which then counts for so many seconds."""
        served = np.zeros(len(users))
        self._clock += seconds
        # Shuffled, or a full cell would turn the same users away every time.
        order = self._random.permutation(len(users))
        present = order[~np.isnan(users[order, 0])]
        if not len(present):
            return served
        if len(uavs):
            coverage = self._settings.coverage
            capacity = uav_capacity(len(present), self._settings.fleet.size, coverage.capacity_ratio)
            served[present] = served_users(users[present], uavs, cell_range=coverage.range, capacity=capacity)
        self._served_time += seconds * served
        self._present_time[present] += seconds
        self._covered_time += seconds * float(served.sum()) / len(present)
        self._measured_time += seconds
        late = min(max(self._clock - FIRST_HOUR, 0.0), seconds)
        self._covered_late += late * float(served.sum()) / len(present)
        self._measured_late += late
        return served

    @property
    def coverage(self) -> float:
        """The share served of the users present, averaged over the time for which there were any."""
        return self._covered_time / self._measured_time if self._measured_time else math.nan

    @property
    def late_coverage(self) -> float:
        """The same, after the first hour."""
        return self._covered_late / self._measured_late if self._measured_late > 1e-6 else math.nan

    @property
    def worst_coverage(self) -> float:
        """The share of its time for which a user was served, averaged over the worst-served 5%."""
        seen = self._present_time > 0
        shares = np.sort(self._served_time[seen] / self._present_time[seen])
        return float(shares[: math.ceil(WORST_SHARE * len(shares))].mean()) if len(shares) else math.nan
