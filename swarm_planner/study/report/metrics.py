"""The figures that a comparison shows, and how each is written."""

import math
from typing import NamedTuple

from swarm_planner.study.report.statistics import Estimate


class Metric(NamedTuple):
    key: str  # as in a run's summary.json
    name: str
    unit: str  # none for a share
    higher_is_better: bool

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    def spell(self, estimate: Estimate, signed: bool = False) -> str:
        mean, margin, _ = estimate
        if math.isnan(mean):
            return "-"
        size = abs(mean) if math.isnan(margin) else max(abs(mean), margin)
        digits = 3 if not self.unit else 0 if size >= 20 or size == 0 else 1 if size >= 2 else 2
        text = f"{mean:{'+' if signed else ''}.{digits}f}"
        return text if math.isnan(margin) else f"{text} ± {margin:.{digits}f}"


DELAY = Metric("time_to_delivery_s", "Time to delivery", "s", False)
DELIVERED = Metric("delivery_probability", "Delivered", "", True)
COVERAGE = Metric("coverage", "Coverage", "", True)
DISTANCE = Metric("distance_km", "Distance", "km", False)
POSTS_HELD = Metric("posts_held", "Posts held", "", True)
MAIN = (DELAY, DELIVERED, COVERAGE, DISTANCE)  # those of the paper's Table II
METRICS = (
    *MAIN,
    Metric("median_delay_s", "Median delay", "s", False),
    Metric("p95_delay_s", "95th-percentile delay", "s", False),
    Metric("worst_served_coverage", "Worst-served coverage", "", True),
    # Only runs with batteries, or with a search for users, have these.
    POSTS_HELD,
    Metric("lowest_charge", "Lowest charge", "", True),
    Metric("energy_wh", "Energy", "Wh", False),
    Metric("found", "Users found", "", True),
    Metric("time_to_find_90_s", "Time to find 90%", "s", False),
    Metric("coverage_lost", "Coverage lost", "", False),
)
