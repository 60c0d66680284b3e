"""SMOOTH (Munjal, Camp and Navidi, 2011): users start at landmarks, then explore or go back."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.random import Generator

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints
from swarm_planner.errors import InputError
from swarm_planner.mobility.models.walk import Stop, distances, power_law, walk
from swarm_planner.mobility.settings import MobilitySettings, SmoothSettings
from swarm_planner.mobility.trace import Waypoints

_LANDMARK_RADIUS = 50.0  # m, half the radio range
_BONNMOTION_SHARES = (0.10, 0.06, 0.04, 0.04, 0.76)  # of 100 users, whatever the number of landmarks
_POPULARITY_TAIL, _POPULARITY = 0.7, (1.0, 880.0)
_TRIES = 64  # bearings for one flight length, before it is given up as too long for the area


def smooth(settings: MobilitySettings, area: Area, duration: float, rng: Generator) -> Waypoints:
    own = settings.smooth
    if own.flight[0] > area.diameter / 4:
        raise InputError(
            "The shortest of mobility.smooth.flight must be under a quarter of the area's diagonal."
        )
    landmarks = rng.uniform(area.low, area.high, (own.clusters, 2))
    homes = landmarks[_choose_landmarks(own, settings.users, rng)]

    def stops(users: range, rng: Generator) -> Iterator[Stop]:
        size = len(users)
        here = area.clip(homes[users] + rng.uniform(0, _LANDMARK_RADIUS, (size, 1)) * _bearings(rng, size))
        yield Stop(here, np.zeros(size), np.zeros(size))
        visits, known = here[None], np.ones(size)
        for made in count(1):
            # A uniform draw from past visits picks a place in proportion to how often it was visited.
            goal = visits[rng.integers(made, size=size), np.arange(size)]
            back = distances(here, goal)
            explores = rng.random(size) < 0.95 * known**-0.01
            explores |= (back < own.flight[0]) | (back > own.flight[1])
            goal[explores] = _explore(here[explores], own, area, rng)
            yield Stop(
                goal, _flight_time(distances(here, goal)), power_law(rng, own.beta - 1, own.pause, size)
            )
            if made == len(visits):
                visits = np.concatenate([visits, visits])
            here = visits[made] = goal
            known += explores

    # Users drift away from the landmarks for good, so there is no steady state to warm up to.
    return walk(stops, settings.users, duration, rng, warm_up=0.0)


def _choose_landmarks(own: SmoothSettings, users: int, rng: Generator) -> Ints:
    if own.start == "bonnmotion":
        return np.searchsorted(np.cumsum(_BONNMOTION_SHARES), (np.arange(users) + 0.5) / users) % own.clusters
    popularity = power_law(rng, _POPULARITY_TAIL, _POPULARITY, own.clusters)
    return rng.choice(own.clusters, users, p=popularity / popularity.sum())


def _bearings(rng: Generator, *shape: int) -> Floats:
    angles = rng.uniform(0, 2 * np.pi, shape)
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def _explore(here: Floats, own: SmoothSettings, area: Area, rng: Generator) -> Floats:
    """(B, 2) new places in the area, each a power-law flight from `here`."""
    bounds = own.flight[0], min(own.flight[1], area.diameter)
    lengths = power_law(rng, own.alpha - 1, bounds, len(here))
    goals = here + lengths[:, None] * _bearings(rng, len(here))
    outside = np.flatnonzero(~area.contains(goals))
    for _ in range(_TRIES):
        if not len(outside):
            break
        options = here[outside, None] + lengths[outside, None, None] * _bearings(rng, len(outside), _TRIES)
        goals[outside] = options[np.arange(len(outside)), area.contains(options).argmax(axis=1)]
        outside = outside[~area.contains(goals[outside])]
        lengths[outside] = power_law(rng, own.alpha - 1, bounds, len(outside))
    return area.clip(goals)


def _flight_time(length: Floats) -> Floats:
    """The model's fit to people's travel: the longer the flight, the faster."""
    return np.where(length < 500, 18.72 * length**0.21, 1.37 * length**0.64)
