"""Gaussian crowds that walk between the places of a city, each in a district of its own."""

import math

import numpy as np
from pydantic import Field

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.section import Section

_APART = 905.0  # metres between routes: 900, and some over as they are only compared at points
_STOPS = 4  # on one crowd's route, at most
_SHORTEST_WALK = 200.0  # metres
_MILLING = 0.25  # of the walking speed


class CrowdSettings(Section):
    count: int | None = Field(None, ge=1, description="Crowds of users; one for each cluster if unset")
    size: int = Field(25, ge=1, description="Users in each crowd")
    spread: float = Field(60.0, gt=0, description="Standard deviation of users about their crowd's centre, m")
    speed: float = Field(0.8, ge=0, description="Walking speed of a crowd, m/s")
    pause: float = Field(180.0, ge=0, description="Time that a crowd stays at each place, s")


class Crowds:
    """Each crowd walks to and fro along a route over the (P, 2) `places` that lie in `area`.

    There are `count` crowds, unless the settings give their own number.
    """

    def __init__(self, places: Floats, area: Area, settings: CrowdSettings, *, count: int, seed: int) -> None:
        count = settings.count or count
        rng = np.random.default_rng(seed)
        places = np.unique(places[area.contains(places)], axis=0)
        ground = area.inset(min(3 * settings.spread, area.size.min() / 4))
        routes = _routes(_homes(places, ground, count), places, ground)
        self._area = area
        self._timetables = [_timetable(route, settings) for route in routes]
        self._head_starts = rng.uniform(0, settings.pause, count)
        # a cos(wt) + b sin(wt) with Gaussian a and b has the same Gaussian distribution at every t.
        shape = (count, settings.size, 2)
        self._swings = rng.normal(0, settings.spread, (2, *shape))
        self._rates = rng.uniform(0.5, 1.5, shape) * _MILLING * settings.speed / settings.spread

    def __len__(self) -> int:
        return len(self._timetables)

    def move(self, crowd: int, place: Floats) -> None:
        """From now on the crowd stays at the (2,) `place`, or as near as the area allows."""
        self._timetables[crowd] = _standing(self._area.clip(place[None]))

    def centres(self, time: float) -> Floats:
        """(count, 2) city metres at mission `time`."""
        return np.array(
            [
                [np.interp((time + head_start) % times[-1], times, axis) for axis in stops.T]
                for (times, stops), head_start in zip(self._timetables, self._head_starts, strict=True)
            ]
        )

    def positions(self, time: float) -> Floats:
        """(count * size, 2) city metres at mission `time`, crowd by crowd. Calls change nothing."""
        offsets = self._swings[0] * np.cos(self._rates * time) + self._swings[1] * np.sin(self._rates * time)
        offsets -= offsets.mean(axis=1, keepdims=True)
        return self._area.clip((self.centres(time)[:, None] + offsets).reshape(-1, 2))


def _distances(points: Floats, others: Floats) -> Floats:
    return np.linalg.norm(points[:, None] - others, axis=-1)


def _closest_pair(points: Floats) -> float:
    return float(_distances(points, points)[np.triu_indices(len(points), 1)].min(initial=np.inf))


def _spread_out(chosen: Floats, candidates: Floats, count: int) -> Floats:
    """`chosen`, topped up to `count` with whichever candidate is farthest from the rest."""
    while len(chosen) < count:
        chosen = np.vstack([chosen, candidates[_distances(candidates, chosen).min(axis=1).argmax()]])
    return chosen


def _homes(places: Floats, ground: Area, count: int) -> Floats:
    """(count, 2) starting points: the places nearest to an even grid, or open ground if too few."""
    columns = math.ceil(math.sqrt(count))
    cells = np.array([(i % columns, i // columns) for i in range(count)])
    grid = ground.low + ground.size * (cells + 0.5) / (cells.max(axis=0) + 1)
    if not len(places):
        return grid
    if len(places) < count:
        steps = np.linspace(ground.low, ground.high, 4 * columns + 1)
        return _spread_out(places, np.stack(np.meshgrid(*steps.T), axis=-1).reshape(-1, 2), count)
    nearest = places[_distances(grid, places).argmin(axis=1)]
    if _closest_pair(nearest) >= _APART:
        return nearest
    outermost = places[_distances(places, places.mean(axis=0, keepdims=True)).argmax()]
    return max(nearest, _spread_out(outermost[None], places, count), key=_closest_pair)


def _routes(homes: Floats, places: Floats, ground: Area) -> list[Floats]:
    """The (S, 2) stops of each crowd. Routes grow in turn, and never towards one another."""
    closest = _closest_pair(homes)
    # Many crowds, or close ones, would have no room to walk if they kept the whole distance.
    gap = _APART if len(homes) <= 4 and closest >= _APART else min(_APART, 0.6 * closest)
    district = _distances(places, homes).argmin(axis=1)
    routes = [home[None] for home in homes]
    trodden = list(routes)
    for _ in range(_STOPS - 1):
        for crowd, route in enumerate(routes):
            options = places[district == crowd]
            options = options[_distances(options, route).min(axis=1) >= _SHORTEST_WALK]
            options = options[_distances(options, route[-1:])[:, 0].argsort(kind="stable")[:32]]
            if len(route) == 1:
                options = np.vstack([options, _strolls(route[0], ground)])
            others = np.vstack([np.empty((0, 2)), *trodden[:crowd], *trodden[crowd + 1 :]])
            for stop in options:
                leg = np.linspace(route[-1], stop, 25)
                if _distances(leg, others).min(initial=np.inf) >= gap:
                    routes[crowd] = np.vstack([route, stop])
                    trodden[crowd] = np.vstack([trodden[crowd], leg])
                    break
    return routes


def _strolls(home: Floats, ground: Area) -> Floats:
    """Points of open ground, farthest first, for a crowd that has no second place to go to."""
    bearings = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    compass = np.column_stack([np.cos(bearings), np.sin(bearings)])
    points = np.vstack([home + reach * compass for reach in (400, 300, 200, 100, 50, 20)])
    return points[ground.contains(points)]


def _standing(route: Floats) -> tuple[Floats, Floats]:
    return np.array([0.0, 1.0]), route[[0, 0]]


def _timetable(route: Floats, settings: CrowdSettings) -> tuple[Floats, Floats]:
    """Times (T,) and positions (T, 2) of every arrival and departure on one trip out and back."""
    if len(route) == 1 or settings.speed == 0:
        return _standing(route)
    stops = np.repeat(np.vstack([route, route[-2::-1]]), 2, axis=0)[:-1]
    durations = np.linalg.norm(np.diff(stops, axis=0), axis=1) / settings.speed
    durations[::2] = settings.pause
    return np.concatenate([[0.0], durations.cumsum()]), stops
