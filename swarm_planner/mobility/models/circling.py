"""The paper's fig. 2: Gaussian clusters, evenly spaced on a circle, that move counterclockwise."""

import math

import numpy as np
from numpy.random import Generator

from swarm_planner.area import Area
from swarm_planner.mobility.models.walk import refuse_too_many
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Waypoints

_RADIUS = 0.375  # of the area's shorter side
_ARC = math.radians(2)  # between waypoints


def circling(settings: MobilitySettings, area: Area, duration: float, rng: Generator) -> Waypoints:
    own, users = settings.circling, settings.users
    radius = _RADIUS * float(area.size.min())
    arcs = duration * own.speed / (radius * _ARC)
    refuse_too_many(users, arcs + 1)
    steps = np.arange(math.ceil(arcs) + 1)
    times = steps * radius * _ARC / (own.speed or 1.0)
    angles = 2 * np.pi * (np.arange(users)[:, None] % own.clusters) / own.clusters + steps * _ARC
    centres = area.centre + radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    points = area.clip(centres + rng.normal(0, own.spread, (users, 1, 2)))
    return Waypoints(np.arange(users + 1) * len(steps), np.tile(times, users), points.reshape(-1, 2))
