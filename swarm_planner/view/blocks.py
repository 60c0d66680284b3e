"""What stands on one block of the built-in city, in metres from the block's middle."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view.shapes import Building

_HALF = 47.0  # from the middle of a block to its pavement
_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
_QUARTER_TURN = np.array([[0.0, 1.0], [-1.0, 0.0]])


def box(x: float, y: float, half_width: float, half_depth: float) -> Floats:
    return _CORNERS * (half_width, half_depth) + (x, y)


def oval(half_width: float, half_depth: float, ripple: float = 0.0) -> Floats:
    angle = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    radius = 1 + ripple * (np.sin(3 * angle + 1) + np.cos(2 * angle))
    return np.column_stack([half_width * radius * np.cos(angle), half_depth * radius * np.sin(angle)])


def ordinary_block(from_centre: float, rng: np.random.Generator) -> list[Building]:
    """Towers in the centre, then courtyards and terraces, then houses."""
    zone = from_centre + rng.normal(0, 130)
    if zone < 520:
        peak = 40 + 130 * np.exp(-((from_centre / 430) ** 2))
        return [
            Building((box(x, y, *rng.uniform(15, 22, 2)),), float(peak * rng.uniform(0.45, 1)))
            for x, y in _CORNERS * 25
        ]
    turn = np.linalg.matrix_power(_QUARTER_TURN, rng.integers(4))
    if zone < 1200:
        return [
            Building(tuple(ring @ turn for ring in footprint), rng.uniform(14, 30))
            for footprint in _town_footprints(rng)
        ]
    lots = [(x, y) for x in (-33, 0, 33) for y in (-30, 30) if rng.random() < 0.85]
    return [Building((box(x, y, *rng.uniform(9, 14, 2)) @ turn,), rng.uniform(6, 12)) for x, y in lots]


def _town_footprints(rng: np.random.Generator) -> list[tuple[Floats, ...]]:
    out, inner = _HALF, _HALF - rng.uniform(19, 25)
    wing = (_HALF - inner) / 2
    style = rng.integers(4)
    if style == 0:
        return [(box(0, 0, out, out), box(0, 0, inner, inner)[::-1])]
    if style == 1:
        x = [-out, out, out, inner, inner, -inner, -inner, -out]
        y = [-out, -out, 10, 10, -inner, -inner, 10, 10]
        return [(np.column_stack([x, y]),), (box(0, out - wing, out, wing),)]
    if style == 2:
        x = [-out, out, out, -inner, -inner, -out]
        y = [-out, -out, -inner, -inner, out, out]
        return [(np.column_stack([x, y]),), (box(19, 19, 27, 27),)]
    return [(box(0, y, out, 11),) for y in (-36, 0, 36)]


def landmark(name: str) -> list[Building]:
    """The buildings of a named place, which takes two blocks by two."""
    if name == "Stadium":
        return [Building((oval(104, 84), oval(68, 46)[::-1]), 36.0)]
    if name == "Concert hall":
        return [Building((oval(62, 62),), 40.0), Building((box(0, -86, 90, 14),), 14.0)]
    boxes = {  # x, y, half width, half depth, height
        "Hospital": [(0, 0, 26, 92, 48), (-60, 0, 34, 26, 32), (60, 0, 34, 26, 32)],
        "Station": [(0, -70, 70, 24, 30), *((0, y, 102, 11, 14) for y in (-20, 14, 48, 82))],
        "Market": [(x, y, 17, 12, 7) for x in (-78, -26, 26, 78) for y in (-78, -36, 36, 78)],
        "School": [(0, 76, 92, 17, 15), (-75, 10, 17, 49, 12), (66, -62, 28, 28, 10)],
        "University": [(0, 80, 70, 18, 28), (0, -80, 70, 18, 22), (-84, 0, 16, 52, 20), (84, 0, 16, 52, 20)],
        "Museum": [(0, 30, 34, 44, 30), (-66, 30, 32, 22, 18), (66, 30, 32, 22, 18)],
        "Factory": [(-42, 50, 58, 44, 18), (-42, -52, 58, 44, 14), (66, 0, 32, 94, 24)],
        "Library": [(-20, 40, 66, 40, 24), (64, -44, 22, 34, 44)],
    }
    return [Building((box(*shape),), float(height)) for *shape, height in boxes.get(name, [])]
