"""The city as triangles, (T, 3, 3) in city metres, each anticlockwise seen from outside."""

from collections.abc import Iterable, Sequence

import mapbox_earcut
import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view.shapes import Building, Polygon, Road

_NONE = np.empty((0, 3, 3))


def flat(polygons: Iterable[Polygon]) -> Floats:
    """The polygons on the ground."""
    return roofs(Building(polygon, 0.0) for polygon in polygons)


def roofs(buildings: Iterable[Building]) -> Floats:
    parts = [_NONE]
    for footprint, height in buildings:
        corners = np.vstack(footprint)
        ends = np.cumsum([len(ring) for ring in footprint], dtype=np.uint32)
        chosen = mapbox_earcut.triangulate_float64(np.ascontiguousarray(corners), ends)
        parts.append(at_height(corners[chosen], height).reshape(-1, 3, 3))
    triangles = np.vstack(parts)
    upside_down = normals(triangles)[:, 2] < 0
    triangles[upside_down] = triangles[upside_down, ::-1]
    return triangles


def walls(buildings: Sequence[Building]) -> Floats:
    rings = [(ring, height) for footprint, height in buildings for ring in footprint]
    if not rings:
        return _NONE
    tops = np.vstack([at_height(ring, height) for ring, height in rings])
    next_tops = np.vstack([at_height(np.roll(ring, -1, axis=0), height) for ring, height in rings])
    return _quads(tops * (1, 1, 0), next_tops * (1, 1, 0), next_tops, tops)


def ribbons(roads: Iterable[Road]) -> Floats:
    """The roads on the ground, each at its width."""
    parts = [_NONE]
    for points, width in roads:
        along = np.gradient(points, axis=0)
        side = along[:, ::-1] * (-1, 1) * width / 2 / np.linalg.norm(along, axis=1, keepdims=True)
        left, right = at_height(points + side, 0.0), at_height(points - side, 0.0)
        parts.append(_quads(right[:-1], right[1:], left[1:], left[:-1]))
    return np.vstack(parts)


def normals(triangles: Floats) -> Floats:
    """(T, 3), pointing outwards, and as long as twice each triangle's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def at_height(points: Floats, height: float) -> Floats:
    """(V, 3) from (V, 2)."""
    return np.column_stack([points, np.full(len(points), height)])


def _quads(a: Floats, b: Floats, c: Floats, d: Floats) -> Floats:
    return np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 3, 3)
