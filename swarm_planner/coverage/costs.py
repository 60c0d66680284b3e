"""What it costs a UAV to serve a user. Distances count in cell ranges, so the unit does not matter."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats
from swarm_planner.compiled import inner
from swarm_planner.coverage.settings import CostName

LEAK = 0.01

Tariff = tuple[float, float, float]  # the range, m; the cost of a metre within it, and beyond it


@dataclass(frozen=True)
class Cost:
    """One of the paper's costs, with `d` the distance over `cell_range`.

    name     in range   beyond
    range    0          1            eq. 1
    qos      d          1            eq. 4
    leaky    d          1 + 0.01 d   eq. 10
    """

    name: CostName
    cell_range: float  # m

    def at(self, distance: Floats) -> Floats:
        """The cost at each distance, in metres."""
        relative = distance / self.cell_range
        near = 0.0 if self.name == "range" else relative
        far = 1.0 + LEAK * relative if self.name == "leaky" else 1.0
        return np.where(distance <= self.cell_range, near, far)

    def between(self, these: Floats, those: Floats) -> Floats:
        """The (A, B) costs between (A, 2) and (B, 2) points."""
        return self.at(cdist(these, those))

    @property
    def tariff(self) -> Tariff:
        """This cost in the form that compiled code takes."""
        near, far = float(self.name != "range"), LEAK * (self.name == "leaky")
        return float(self.cell_range), float(near / self.cell_range), float(far / self.cell_range)


@inner
def cost_across(dx: float, dy: float, tariff: Tariff) -> float:
    """The cost over an offset in metres. It never falls as the offset grows."""
    distance = math.sqrt(dx * dx + dy * dy)
    return distance * tariff[1] if distance <= tariff[0] else 1.0 + distance * tariff[2]
