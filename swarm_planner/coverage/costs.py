"""What it costs a UAV to serve a user. Distances count in cell ranges, so the unit does not matter."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats
from swarm_planner.coverage.settings import CostName

LEAK = 0.01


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
