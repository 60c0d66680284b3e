"""Traces from the built-in mobility models."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Trace, Waypoints, numbered

PAPER_AREA = Area(0.0, 0.0, 8000.0, 8000.0)


def generate_trace(
    settings: MobilitySettings, *, duration: float, area: Area | None = None, seed: int = 0
) -> Trace:
    """The same arguments give the same trace. Without an `area`, it is the paper's 8 x 8 km."""
    area = area or PAPER_AREA
    rng = np.random.default_rng(seed)
    paths = []
    for _ in range(settings.users):
        rows = [(-3600.0, *rng.uniform(area.low, area.high))]
        while rows[-1][0] < duration:
            goal = rng.uniform(area.low, area.high)
            arrival = rows[-1][0] + np.hypot(*(goal - rows[-1][1:])) / rng.uniform(1, 5)
            rows += [(arrival, *goal), (arrival + rng.uniform(0, 1800), *goal)]
        paths.append(np.array(rows))
    return Trace(settings.model, numbered(settings.users), duration, area, Waypoints.of(paths))
