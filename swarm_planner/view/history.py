"""Coverage and delivery over time, in bounded memory."""

import numpy as np

from swarm_planner.arrays import Floats

_MOST_ROWS = 600


class History:
    def __init__(self) -> None:
        self.rows: Floats = np.empty((0, 3))  # as in `Frame.history`
        self._spacing = 0.0  # s

    def add(self, time: float, coverage: float, messages: int, delivered: int) -> None:
        if len(self.rows) and time < self.rows[-1, 0]:  # the mission has begun again
            self.rows, self._spacing = self.rows[:0], 0.0
        if len(self.rows) and time <= self.rows[-1, 0] + self._spacing:
            return
        self.rows = np.vstack([self.rows, (time, coverage, delivered / messages if messages else np.nan)])
        if len(self.rows) > _MOST_ROWS:
            self._spacing = 2 * (time - self.rows[0, 0]) / _MOST_ROWS
            self.rows = self.rows[::2]
