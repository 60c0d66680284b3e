"""The project's own city: a grid of blocks, laid out straight and then bent along a river."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby, product

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.view.blocks import box, landmark, ordinary_block, oval
from swarm_planner.view.shapes import Building, City, Places, Polygon, Road

_EDGE = 1800.0
_AREA = Area(-_EDGE, -_EDGE, _EDGE, _EDGE)
_PITCH = 120.0  # from one street to the next
_QUAY = 105.0  # from the middle of the river to the first street
_COLUMNS, _ROWS = range(-14, 14), range(13)  # the rows count away from the river, on each bank
_AVENUE_EVERY = 4
_STREET, _AVENUE = 11.0, 24.0

Block = tuple[int, int, int]  # bank (1 north, -1 south), column, row

# Each place takes the four blocks around a crossing. Three stand in each quarter of the city.
_PLACES: dict[str, Block] = {
    "Hospital": (1, 7, 7),
    "University": (1, 11, 5),
    "Lake park": (1, 6, 10),
    "Stadium": (1, -9, 7),
    "Museum": (1, -6, 10),
    "Library": (1, -6, 5),
    "Station": (-1, -7, 7),
    "Factory": (-1, -11, 5),
    "Gardens": (-1, -6, 10),
    "Market": (-1, 9, 6),
    "School": (-1, 7, 10),
    "Concert hall": (-1, 5, 5),
}
_LAWNS = {"Stadium", "University", "School", "Museum", "Hospital", "Library", "Concert hall"}
_PONDS = {"Lake park": (135.0, 105.0), "Gardens": (70.0, 55.0)}


@cache
def built_in_city() -> City:
    rng = np.random.default_rng(7)
    owners: dict[Block, object] = {}  # a street runs wherever the owner changes
    buildings: list[Building] = []
    parks = [_strip(_QUAY, 0.0), *_woods()]
    water = [_strip(66.0, 12.0)]

    for name, (bank, column, row) in _PLACES.items():
        at = _crossing(bank, column, row)
        reach = 2 if name in _PONDS else 1
        for across, along in product(range(-reach, reach), repeat=2):
            owners.setdefault((bank, column + across, row + along), name)
        buildings += _moved(landmark(name), at)
        if name in _PONDS:
            water.append(oval(*_PONDS[name], ripple=0.13) + at)
        if name in _PONDS or name in _LAWNS:
            parks.append(_rounded_square(reach * _PITCH - 8) + at)

    for block in product((1, -1), _COLUMNS, _ROWS):
        bank, column, row = block
        at = _crossing(bank, column + 0.5, row + 0.5)
        if block in owners or np.linalg.norm(at, 2.8) > _town_limit(np.arctan2(at[1], at[0])):
            continue
        owners[block] = block
        if rng.random() < 0.055:
            parks.append(box(at[0], at[1], 52, 52))
        else:
            buildings += _moved(ordinary_block(float(np.hypot(*at)), rng), at)

    bridges = [
        np.linspace(_crossing(-1, column, 0), _crossing(1, column, 0), 5)
        for column in _COLUMNS
        if column % _AVENUE_EVERY == 0
    ]
    footprints = _bend_all([building.footprint for building in buildings])
    return City(
        area=_AREA,
        buildings=tuple(Building(f, b.height) for f, b in zip(footprints, buildings, strict=True)),
        places=Places(tuple(_PLACES), _bend(np.array([_crossing(*at) for at in _PLACES.values()]))),
        roads=tuple(Road(_bend(points), width) for points, width in _roads(owners)),
        bridges=tuple(Road(_bend(points), _AVENUE) for points in bridges),
        water=tuple(_bend_all([(ring,) for ring in water])),
        parks=tuple(_bend_all([(ring,) for ring in parks])),
    )


def _crossing(bank: int, column: float, row: float) -> Floats:
    return np.array([column * _PITCH, bank * (_QUAY + row * _PITCH)])


def _town_limit(bearing: Floats) -> Floats:
    return 1640 + 70 * np.sin(5 * bearing + 1) + 40 * np.sin(3 * bearing)


def _moved(buildings: list[Building], to: Floats) -> list[Building]:
    return [Building(tuple(ring + to for ring in footprint), height) for footprint, height in buildings]


def _rounded_square(half: float) -> Floats:
    circle = oval(1, 1)
    return half * circle / np.linalg.norm(circle, 12, axis=1, keepdims=True)


def _strip(half_width: float, ripple: float) -> Floats:
    """A band along the river, from edge to edge."""
    x = np.linspace(-_EDGE, _EDGE, 91)
    south = np.column_stack([x, -half_width + ripple * np.sin(x / 260)])
    north = np.column_stack([x, half_width + ripple * np.sin(x / 330 + 2)])
    return np.vstack([south, north[::-1]])


def _woods() -> list[Floats]:
    return [oval(330, 330, ripple=0.1) + corner for corner in box(0, 0, 1680, 1680)]


def _roads(owners: dict[Block, object]) -> Iterator[Road]:
    """Each unbroken stretch of every grid line."""
    for bank in (1, -1):
        for row in range(_ROWS.stop + 1):
            paved = [owners.get((bank, c, row - 1)) != owners.get((bank, c, row)) for c in _COLUMNS]
            line = np.linspace(_crossing(bank, _COLUMNS.start, row), _crossing(bank, _COLUMNS.stop, row), 29)
            yield from _stretches(line, paved, row)
        for column in range(_COLUMNS.start, _COLUMNS.stop + 1):
            paved = [owners.get((bank, column - 1, r)) != owners.get((bank, column, r)) for r in _ROWS]
            line = np.linspace(_crossing(bank, column, 0), _crossing(bank, column, _ROWS.stop), 14)
            yield from _stretches(line, paved, column)


def _stretches(crossings: Floats, paved: list[bool], number: int) -> Iterator[Road]:
    width = _STREET if number % _AVENUE_EVERY else _AVENUE
    start = 0
    for is_paved, run in groupby(paved):
        stop = start + len(list(run))
        if is_paved:
            yield Road(crossings[start : stop + 1], width)
        start = stop


def _bend(points: Floats) -> Floats:
    """From the straight plan to the city. Streets follow the river and meet it squarely."""
    x, y = points.T
    phase = x / 470 + 0.35
    meander, slope = 165 * np.sin(phase), 165 / 470 * np.cos(phase)
    sway = 45 * np.sin(y / 520 + x / 1300) - slope * y * np.exp(-((y / 800) ** 2))
    bent = np.column_stack([x + sway * (1 - (x / _EDGE) ** 6), y + meander * np.exp(-((y / 1200) ** 2))])
    return _AREA.clip(bent)


def _bend_all(polygons: list[Polygon]) -> list[Polygon]:
    rings = [ring for polygon in polygons for ring in polygon]
    bent = iter(np.split(_bend(_AREA.clip(np.vstack(rings))), np.cumsum([len(ring) for ring in rings])))
    return [tuple(next(bent) for _ in polygon) for polygon in polygons]
