"""The UAVs of an offline run: points that fly straight to their goals."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.settings import Settings

_STREAM = 0xF1  # keeps these draws apart from others made from the same seed


class Fleet:
    """Starts at random places, the same for every planner, and never leaves the area."""

    def __init__(self, settings: Settings, area: Area) -> None:
        size = 0 if settings.ferry.planner == "none" else settings.fleet.size
        random = np.random.default_rng([settings.seed, _STREAM])
        self.area = area
        self.ids = np.arange(size)
        self.positions: Floats = random.uniform(area.low, area.high, (size, 2))  # (N, 2) m
        self.goals = self.positions  # (N, 2) m
        self.distance = 0.0  # m, flown by all together
        self._speed = settings.fleet.speed

    def head_for(self, goals: Floats) -> None:
        self.goals = self.area.clip(goals)

    def fly(self, seconds: float) -> None:
        ways = self.goals - self.positions
        lengths, reach = np.hypot(*ways.T), self._speed * seconds
        self.positions = self.goals - ways * (1 - reach / np.maximum(lengths, reach))[:, None]
        self.distance += float(np.minimum(lengths, reach).sum())
