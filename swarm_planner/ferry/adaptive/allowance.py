"""Keeps the distance flown to an allowance, by raising and lowering its price."""

import math

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist

from swarm_planner.arrays import Floats
from swarm_planner.ferry.adaptive.temper import Temper, unit_time
from swarm_planner.ferry.planner import Mission

_USUAL_FARE, _LOWEST_FARE, _HIGHEST_FARE = 0.5, 0.08, 20.0
_ROTATION = 12  # units of time between the paper's rotations: 600 s at its range and speed
_CREDIT = 15  # units of time for which the allowance may be overdrawn before the fare has risen by e


class Allowance:
    def __init__(self, mission: Mission, temper: Temper) -> None:
        self.rate = 0.0  # m/s for the whole fleet
        self._debt = 0.0  # the logarithm of the fare over the usual one
        self._least = math.log(_LOWEST_FARE / _USUAL_FARE / temper.eagerness)
        self._mission, self._share = mission, temper.allowance

    @property
    def fare(self) -> float:
        """The share of coverage that the whole fleet would pay for flying at top speed."""
        return max(_USUAL_FARE * math.exp(self._debt), _LOWEST_FARE)

    @property
    def eagerness(self) -> float:
        """How many times its usual worth news has, when even the lowest fare leaves the allowance unspent."""
        return self.fare / (_USUAL_FARE * math.exp(self._debt))

    def review(self, centres: Floats, velocities: Floats, uavs: int) -> None:
        """Estimate what rotating round the (C, 2) `centres` would fly, with users at (M, 2) `velocities`."""
        # Single linkage joins the centres by their shortest spanning tree.
        tree = linkage(pdist(centres), "single")[:, 2].sum() if len(centres) > 1 else 0.0
        hopping = float(tree) / (_ROTATION * unit_time(self._mission))
        walking = uavs * float(np.hypot(*velocities.T).mean())
        rotating = 1.15 * hopping + 2.95 * hopping**0.2 * walking**0.8  # fitted to runs of `tsp`
        self.rate = self._share * max(rotating, 0.02 * uavs * self._mission.speed)

    def spend(self, metres: float, seconds: float) -> None:
        debt = self._debt + (metres / self.rate - seconds) / (_CREDIT * unit_time(self._mission))
        self._debt = min(max(debt, self._least), math.log(_HIGHEST_FARE / _USUAL_FARE))
