"""Random waypoint: every goal, speed and pause is uniform."""

from collections.abc import Iterator

from numpy.random import Generator

from swarm_planner.area import Area
from swarm_planner.mobility.models.walk import Stop, distances, walk
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Waypoints


def random_waypoint(settings: MobilitySettings, area: Area, duration: float, rng: Generator) -> Waypoints:
    own = settings.random_waypoint

    def stops(users: range, rng: Generator) -> Iterator[Stop]:
        count = len(users)
        here = goal = rng.uniform(area.low, area.high, (count, 2))
        while True:
            flight = distances(here, goal) / rng.uniform(*own.speed, count)
            yield Stop(goal, flight, rng.uniform(*own.pause, count))
            here, goal = goal, rng.uniform(area.low, area.high, (count, 2))

    return walk(stops, settings.users, duration, rng)
