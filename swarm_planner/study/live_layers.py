"""The account of a live mission's batteries and search. City metres and mission seconds."""

import math

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.energy.crew import FLYING
from swarm_planner.ferry.search.sightings import in_cells
from swarm_planner.flight.rota import Rota
from swarm_planner.study.discovery import search_figures


class BatteryBook:
    def __init__(self, drones: int) -> None:
        self.rota: Rota | None = None  # the latest
        self._relieved_at = np.zeros(drones)
        self._hand_overs = 0
        self._lowest = math.nan

    def note(self, rota: Rota) -> list[tuple[int, int]]:
        """Returns who has handed messages to whom since the last call."""
        takers = np.flatnonzero((rota.relieved >= 0) & (rota.relieved_at > self._relieved_at))
        self.rota, self._relieved_at[takers] = rota, rota.relieved_at[takers]
        self._hand_overs += len(takers)
        self._lowest = float(np.fmin.reduce(rota.charge[np.isin(rota.duties, FLYING)], initial=self._lowest))
        return list(zip(rota.relieved[takers].tolist(), takers.tolist(), strict=True))

    def figures(self) -> dict[str, float]:
        return {"hand_overs": self._hand_overs, "lowest_charge": self._lowest}


class SearchBook:
    def __init__(self, cell_range: float) -> None:
        self._range = cell_range
        self._began = math.inf
        self._ids: Ints = np.empty(0, np.int64)  # everyone who has appeared, rising
        self._found_at: Floats = np.empty(0)  # s after the first take-off; inf if not yet

    def note(self, time: float, users: Floats, user_ids: Ints, uavs: Floats) -> None:
        """From the (M, 2) `users` and the (N, 2) `uavs` in the air."""
        self._began = min(self._began, time)
        new = np.setdiff1d(user_ids, self._ids)
        places = np.searchsorted(self._ids, new)
        self._ids, self._found_at = (
            np.insert(self._ids, places, new),
            np.insert(self._found_at, places, np.inf),
        )
        rows = np.searchsorted(self._ids, user_ids[in_cells(users, uavs, self._range)])
        self._found_at[rows] = np.minimum(self._found_at[rows], time - self._began)

    def found(self, user_ids: Ints) -> Bools:
        return np.isin(user_ids, self._ids[np.isfinite(self._found_at)])

    def figures(self) -> dict[str, float]:
        return search_figures(self._found_at)
