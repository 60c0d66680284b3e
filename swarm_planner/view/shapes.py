"""What a city is made of. All in city metres: x east, y north, the origin in the middle."""

from dataclasses import dataclass
from typing import NamedTuple

from swarm_planner.area import Area
from swarm_planner.arrays import Floats

# The outline, then any holes. Each ring is (V, 2) and does not repeat its first corner.
# The outline runs anticlockwise and holes run clockwise, so the inside is always on the left.
Polygon = tuple[Floats, ...]


class Building(NamedTuple):
    footprint: Polygon
    height: float


class Road(NamedTuple):
    points: Floats  # (V, 2), the centre line
    width: float


class Places(NamedTuple):
    """Where people gather."""

    names: tuple[str, ...]
    positions: Floats  # (P, 2)


@dataclass(frozen=True, eq=False)
class City:
    """Draw it from the bottom up: parks, water, roads, bridges, buildings."""

    area: Area
    buildings: tuple[Building, ...]
    places: Places
    roads: tuple[Road, ...] = ()
    bridges: tuple[Road, ...] = ()
    water: tuple[Polygon, ...] = ()
    parks: tuple[Polygon, ...] = ()
    attribution: str = ""  # to be shown wherever the city is


def signed_area(ring: Floats) -> float:
    """Square metres inside the (V, 2) `ring`; negative where it runs clockwise."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
