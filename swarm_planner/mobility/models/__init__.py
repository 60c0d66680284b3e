"""Traces from the built-in mobility models."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.mobility.models.campus import campus
from swarm_planner.mobility.models.circling import circling
from swarm_planner.mobility.models.random_waypoint import random_waypoint
from swarm_planner.mobility.models.slaw import slaw
from swarm_planner.mobility.models.smooth import smooth
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Trace, numbered

PAPER_AREA = Area(0.0, 0.0, 8000.0, 8000.0)

_MODELS = {
    "random-waypoint": random_waypoint,
    "smooth": smooth,
    "slaw": slaw,
    "circling": circling,
    "campus": campus,
}


def generate_trace(
    settings: MobilitySettings, *, duration: float, area: Area | None = None, seed: int = 0
) -> Trace:
    """The same arguments give the same trace, and a longer `duration` only adds to its end.

    Without an `area`, it is the paper's 8 x 8 km.
    """
    area = area or PAPER_AREA
    # A stream of its own, or planners that draw from the same seed would start on top of the users.
    rng = np.random.default_rng([seed, *b"users"])
    waypoints = _MODELS[settings.model](settings, area, duration, rng)
    return Trace(settings.model, numbered(settings.users), duration, area, waypoints)
