"""The UAVs of an offline run: points that fly straight to their goals."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.ferry.energy.crew import Posts
from swarm_planner.settings import Settings

_STREAM = 0xF1  # keeps these draws apart from others made from the same seed


class Fleet:
    """Starts at random places, the same for every planner, and never leaves the area.

    Each UAV is a post of its own. When the fleet shrinks the last ones vanish, and wait where they were.
    """

    def __init__(self, settings: Settings, area: Area) -> None:
        size = 0 if settings.ferry.planner == "none" else settings.uavs
        random = np.random.default_rng([settings.seed, _STREAM])
        self.area = area
        self.ids = np.arange(size)
        self.positions: Floats = random.uniform(area.low, area.high, (size, 2))  # (N, 2) m
        self.goals = self.positions  # (N, 2) m
        self.airborne = self.ids < settings.fleet.size_at(0)  # (N,)
        self.distance = 0.0  # m, flown by all together
        self._settings = settings.fleet

    @property
    def aloft(self) -> Floats:
        """The (N, 2) positions, with NaN for those that are not in the air."""
        return np.where(self.airborne[:, None], self.positions, np.nan)

    def posts(self, time: float) -> Posts:
        """Begin an epoch."""
        self.airborne = self.ids < self._settings.size_at(time)
        ids = self.ids[self.airborne]
        return Posts(ids, self.positions[self.airborne], ids)

    def head_for(self, goals: Floats) -> list[tuple[int, int]]:
        """Take the goals of the `posts`. Returns who is to hand its messages to whom."""
        self.goals = self.positions.copy()
        self.goals[self.airborne] = self.area.clip(goals)
        return []

    def fly(self, seconds: float) -> None:
        self._move(self._settings.speed * seconds)

    def figures(self) -> dict[str, float]:
        return {}

    def _move(self, reach: float | Floats) -> Floats:
        """Fly up to `reach` m, which is above 0, and return the (N,) distances flown."""
        ways = self.goals - self.positions
        lengths = np.hypot(*ways.T)
        self.positions = self.goals - ways * (1 - reach / np.maximum(lengths, reach))[:, None]
        flown = np.minimum(lengths, reach)
        self.distance += float(flown.sum())
        return flown
