"""Borrows UAVs from the planner, to look at the ground that no cell has covered lately."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.planner import Mission
from swarm_planner.ferry.search.settings import SearchSettings

SHARE = 0.1  # of the fleet's time, that the search may take after the first sweep
MOST_TILES = 250_000
_TILES_IN_RANGE = 4
_FIRST_SWEEP = 1800.0  # s, at most
_NEARLY_DUE = 0.5  # of the time between visits; a scout that is near takes such ground in too


class _Target(NamedTuple):
    tile: int
    sent: float  # s


class Scouts:
    """Each epoch, tell `look` where the cells are, and let `steer` amend the planner's goals.

    Every UAV searches at first, and whenever no user is known. Otherwise few do, while ground is overdue.
    """

    def __init__(self, mission: Mission, settings: SearchSettings) -> None:
        area, self._range, self._revisit = mission.area, mission.cell_range, settings.revisit
        side = max(self._range / _TILES_IN_RANGE, math.sqrt(area.size.prod() / MOST_TILES))
        counts = np.clip(np.ceil(area.size / side), 1, MOST_TILES).astype(int)
        self._axes = [area.low[i] + (np.arange(counts[i]) + 0.5) * area.size[i] / counts[i] for i in (0, 1)]
        self._tiles = np.stack(np.meshgrid(*self._axes, indexing="ij"), -1).reshape(-1, 2)  # (T, 2) centres
        self._seen = np.full(counts, -np.inf)  # s, when each was last in a cell
        # A tile counts as seen once all of it is, or its centre where cells are smaller than tiles.
        self._reach = max(self._range - float(np.hypot(*area.size / counts)) / 2, self._range / 2)
        self._targets: dict[int, _Target] = {}  # by the scout's id
        self._crossing = area.diameter / mission.speed + mission.epoch  # s
        self._time = self._credit = 0.0  # s; the credit is one UAV's

    @property
    def scouting(self) -> list[int]:
        return list(self._targets)

    def look(self, time: float, uavs: Floats) -> None:
        """Note the cells of the (N, 2) `uavs` that are in the air."""
        (xs, ys), bounds = self._axes, (-self._reach, self._reach)
        columns = np.searchsorted(xs, uavs[:, :1] + bounds).tolist()
        rows = np.searchsorted(ys, uavs[:, 1:] + bounds).tolist()
        for (x, y), (left, right), (low, high) in zip(uavs.tolist(), columns, rows, strict=True):
            inside = (xs[left:right, None] - x) ** 2 + (ys[low:high] - y) ** 2 <= self._reach**2
            self._seen[left:right, low:high][inside] = time

    def steer(self, time: float, ids: Ints, uavs: Floats, goals: Floats, users: Floats) -> Floats:
        """The (N, 2) `goals`, with those of the scouts replaced. `users` are the (M, 2) known ones."""
        for tile, sent in self._targets.values():
            if time - sent > 2 * self._crossing:  # out of a battery's reach, or otherwise barred
                self.look(time, self._tiles[[tile]])
        ages, names = time - self._seen.ravel(), ids.tolist()
        due, stale = ages >= self._revisit, ages >= _NEARLY_DUE * self._revisit
        all_hands = not len(users) or (time < _FIRST_SWEEP and bool(np.isinf(ages).any()))
        most = len(names) if all_hands else self._afford(time, len(names))
        had, self._time = self._targets, time
        kept = [(uav, target) for uav, target in had.items() if uav in names and stale[target.tile]]
        self._targets = dict(kept[:most])
        for row, uav in enumerate(names):
            if uav in had and uav not in self._targets and len(self._targets) < most:
                self._carry_on(uav, uavs[row], stale)
        while len(self._targets) < most and len(tiles := self._unclaimed(due)):
            self._recruit(names, uavs, users, tiles[ages[tiles] >= ages[tiles].max() - self._revisit / 4])
        goals = goals.copy()
        for uav, target in self._targets.items():
            goals[names.index(uav)] = self._tiles[target.tile]
        return goals

    def _afford(self, time: float, uavs: int) -> int:
        """How many may scout now. A small fleet saves up, so that a scout is not called back half-way."""
        earned = (SHARE * uavs - len(self._targets)) * max(time - self._time, 0.0)
        self._credit = min(self._credit + earned, max(SHARE * uavs * self._revisit, self._crossing))
        most = math.ceil(SHARE * uavs - 1e-9)
        enough = 0.0 if len(self._targets) == most else self._crossing
        return most if self._credit >= enough else math.floor(SHARE * uavs + 1e-9)

    def _unclaimed(self, wanted: Bools) -> Ints:
        tiles = np.flatnonzero(wanted)
        claimed = self._tiles[[target.tile for target in self._targets.values()]]
        return tiles[(cdist(self._tiles[tiles], claimed) > 2 * self._range).all(axis=1)]

    def _carry_on(self, uav: int, place: Floats, stale: Bools) -> None:
        tiles = self._unclaimed(stale)
        distances = np.hypot(*(self._tiles[tiles] - place).T)
        if len(tiles) and distances.min() <= 1.5 * self._range:
            self._targets[uav] = _Target(int(tiles[distances.argmin()]), self._time)

    def _recruit(self, names: list[int], uavs: Floats, users: Floats, tiles: Ints) -> None:
        """Send whoever leaves the fewest users unserved for the shortest time."""
        covers = cdist(uavs, users) <= self._range
        dependants = (covers & (covers.sum(axis=0) == 1)).sum(axis=1)
        distances = cdist(uavs, self._tiles[tiles])
        costs = distances.min(axis=1) * (dependants + 1 + dependants.mean())
        costs[[uav in self._targets for uav in names]] = np.inf
        row = int(costs.argmin())
        self._targets[names[row]] = _Target(int(tiles[distances[row].argmin()]), self._time)
