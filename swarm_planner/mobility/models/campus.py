"""A campus: most people sit still in a few buildings, and the rest walk between them."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from scipy.spatial.distance import cdist

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints
from swarm_planner.mobility.models.walk import Stop, distances, walk
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Waypoints

_GROUNDS = 0.6  # of the area's width and height, about its centre
_SIDES = (40.0, 160.0)  # m, of a building
_SPEED = (1.0, 1.6)  # m/s
_STAY = (600.0, 5400.0)  # s


def campus(settings: MobilitySettings, area: Area, duration: float, rng: Generator) -> Waypoints:
    buildings = settings.campus.buildings
    centres = _sites(area, buildings, rng)
    sides = rng.uniform(*_SIDES, (buildings, 2))
    shares = sides.prod(axis=1) / sides.prod(axis=1).sum()

    def seats(building: Ints, rng: Generator) -> Floats:
        return area.clip(centres[building] + sides[building] * rng.uniform(-0.5, 0.5, (len(building), 2)))

    def stops(users: range, rng: Generator) -> Iterator[Stop]:
        count = len(users)
        building = rng.choice(buildings, count, p=shares)
        here = goal = seats(building, rng)
        while True:
            yield Stop(goal, distances(here, goal) / rng.uniform(*_SPEED, count), rng.uniform(*_STAY, count))
            building = (building + rng.integers(1, buildings, count)) % buildings
            here, goal = goal, seats(building, rng)

    walkers = round(settings.campus.walkers * settings.users)
    sitters = settings.users - walkers
    desks = seats(rng.choice(buildings, sitters, p=shares), rng)
    seated = Waypoints(np.arange(sitters + 1), np.zeros(sitters), desks)
    return Waypoints.join([seated, walk(stops, walkers, duration, rng)]) if walkers else seated


def _sites(area: Area, count: int, rng: Generator) -> Floats:
    """(count, 2) at random, but each the farthest of a few tries from those before it."""
    tries = area.centre + _GROUNDS * area.size * rng.uniform(-0.5, 0.5, (count, 4, 2))
    sites = tries[:, 0].copy()
    for index in range(1, count):
        sites[index] = tries[index, cdist(tries[index], sites[:index]).min(axis=1).argmax()]
    return sites
