"""An upright rectangle on the ground."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats


class Area(NamedTuple):
    """Bounds in metres, in the city or in the arena."""

    x_min: float
    y_min: float
    x_max: float
    y_max: float

    @property
    def low(self) -> Floats:
        return np.array([self.x_min, self.y_min], dtype=np.float64)

    @property
    def high(self) -> Floats:
        return np.array([self.x_max, self.y_max], dtype=np.float64)

    @property
    def centre(self) -> Floats:
        return (self.low + self.high) / 2

    @property
    def size(self) -> Floats:
        return self.high - self.low

    @property
    def diameter(self) -> float:
        return float(np.hypot(*self.size))

    def inset(self, margin: float) -> "Area":
        """The same area with every side moved inwards by `margin`."""
        return Area(self.x_min + margin, self.y_min + margin, self.x_max - margin, self.y_max - margin)

    def contains(self, points: Floats) -> Bools:
        """Whether each of the (..., 2) `points` is inside or on the edge."""
        return np.asarray(((points >= self.low) & (points <= self.high)).all(axis=-1))

    def clip(self, points: Floats) -> Floats:
        """The nearest point of the area to each of the (..., 2) `points`."""
        return np.clip(points, self.low, self.high)


def require_extent(area: Area) -> Area:
    """Refuse bounds that enclose nothing."""
    if not (area.x_min < area.x_max and area.y_min < area.y_max):
        raise ValueError("give [x_min, y_min, x_max, y_max] with each minimum below its maximum")
    return area
