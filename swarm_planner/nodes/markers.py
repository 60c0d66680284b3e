"""RViz markers, in arena metres, for the city and for what moves over it."""

import math
from collections.abc import Sequence

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.scale import Scale
from swarm_planner.view import mesh, palette
from swarm_planner.view.scene import Scene
from swarm_planner.view.shapes import City, signed_area

MAX_USERS = 2000
MAX_BUILDINGS = 5000
MAX_PLACE_NAMES = 40
_TALL = 40.0  # city metres
_SUN = np.array([-0.6, -0.8, 0.0])

# Arena metres, so that they stay readable at any scale.
_LAYER = 0.001  # between flat layers, which would flicker in one plane
_USER_HEIGHT = 0.04
_CELL_HEIGHT = 0.01

_BEARINGS = np.linspace(0, 2 * np.pi, 49)
_CIRCLE = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])


def city_markers(city: City, scale: Scale, frame: str) -> MarkerArray:
    """One triangle list for each colour, and the names of the places."""
    x_min, y_min, x_max, y_max = city.area
    ground = np.array([(x_min, y_min), (x_max, y_min), (x_max, y_max), (x_min, y_max)], dtype=np.float64)
    buildings = sorted(city.buildings, key=lambda b: -signed_area(b.footprint[0]))[:MAX_BUILDINGS]
    walls = mesh.walls(buildings)
    sunlit = mesh.normals(walls) @ _SUN > 0
    surfaces = [  # namespace, triangles, colour, layers below the floor
        ("ground", mesh.flat([(ground,)]), palette.GROUND, 4),
        ("parks", mesh.flat(city.parks), palette.PARK, 3),
        ("water", mesh.flat(city.water), palette.WATER, 2),
        ("roads", mesh.ribbons(city.roads), palette.ROAD, 1),
        ("roads", mesh.ribbons(city.bridges), palette.BRIDGE, 0),
        ("buildings", walls[sunlit], palette.SHADOW, 0),
        ("buildings", walls[~sunlit], palette.BRIDGE, 0),
        ("buildings", mesh.roofs(b for b in buildings if b.height < _TALL), palette.LOW_ROOF, 0),
        ("buildings", mesh.roofs(b for b in buildings if b.height >= _TALL), palette.HIGH_ROOF, 0),
    ]
    sheet = _Sheet(frame)
    for namespace, triangles, colour, depth in surfaces:
        if len(triangles):
            corners = scale.to_arena(triangles.reshape(-1, 3)) - (0, 0, depth * _LAYER)
            sheet.points(namespace, Marker.TRIANGLE_LIST, corners, colour, 1.0)
    places = mesh.at_height(scale.to_arena(city.places.positions), 0.12)
    for name, position in zip(city.places.names[:MAX_PLACE_NAMES], places, strict=False):
        sheet.text("places", name, position, palette.INK, 0.06)
    if city.attribution:
        below = mesh.at_height(scale.to_arena(np.array([[city.area.centre[0], y_min]])), 0.0)[0]
        sheet.text("attribution", city.attribution, below - (0, 0.1, 0), palette.INK, 0.06)
    return MarkerArray(markers=sheet.markers)


def scene_markers(scene: Scene, scale: Scale, frame: str) -> MarkerArray:
    """The same markers on every call for one fleet: each replaces or deletes its forerunner."""
    sheet = _Sheet(frame)
    shown = np.flatnonzero(np.isfinite(scene.users).all(axis=1))
    shown = shown[:: max(1, math.ceil(len(shown) / MAX_USERS))]
    users = mesh.at_height(scale.to_arena(scene.users[shown]), _USER_HEIGHT)
    sheet.points("users", Marker.SPHERE_LIST, users, palette.NO_CLUSTER, 0.03, scene.labels[shown].tolist())
    flags = users[~scene.served[shown]] + (0, 0, 0.03)
    sheet.points("uncovered", Marker.CUBE_LIST, flags, palette.UNCOVERED, 0.015)
    centroids = mesh.at_height(scale.to_arena(scene.centroids), 2.5 * _USER_HEIGHT)
    sheet.points("centroids", Marker.CUBE_LIST, centroids, palette.INK, 0.04, range(len(centroids)))

    cell = scale.to_arena_length(scene.cell_range) * _CIRCLE
    fleet = zip(scene.names, scale.to_arena(scene.drones), scale.to_arena(scene.goals), strict=True)
    for index, (name, drone, goal) in enumerate(fleet):
        colour = palette.drone_colour(index)
        rotors = drone + 0.033 * np.array([(1, 1, 0), (1, -1, 0), (-1, -1, 0), (-1, 1, 0)])
        sheet.points("drones", Marker.SPHERE_LIST, rotors, colour, 0.055)
        sheet.points("altitudes", Marker.LINE_LIST, np.array([drone, drone * (1, 1, 0)]), colour, 0.003)
        sheet.text("names", name, np.add(drone, (0, 0, 0.12)), colour, 0.09)
        sheet.points("cells", Marker.LINE_STRIP, mesh.at_height(drone[:2] + cell, _CELL_HEIGHT), colour, 0.01)
        ends = np.array([drone, (*goal, drone[2])])
        sheet.points("routes", Marker.LINE_LIST, ends, colour, 0.005)
        sheet.points("goals", Marker.CUBE_LIST, ends[1:], colour, 0.03)
    return MarkerArray(markers=sheet.markers)


class _Sheet:
    """Collects markers, and numbers them. One with nothing to show becomes a deletion."""

    def __init__(self, frame: str) -> None:
        self.markers: list[Marker] = []
        self._frame = frame

    def points(
        self, namespace: str, kind: int, points: Floats, colour: str, size: float, labels: Sequence[int] = ()
    ) -> None:
        """Add the (V, 3) `points`. Cluster `labels`, one for each point, override the `colour`."""
        marker = self._add(namespace, kind, colour)
        known = np.flatnonzero(np.isfinite(points).all(axis=1))
        if len(known) < (2 if kind == Marker.LINE_LIST else 1):
            marker.action = Marker.DELETE
            return
        marker.scale.x = size
        if kind not in (Marker.LINE_LIST, Marker.LINE_STRIP):
            marker.scale.y = marker.scale.z = size
        marker.points = [Point(x=x, y=y, z=z) for x, y, z in points[known].tolist()]
        if labels:
            colours = {label: _rgba(palette.cluster_colour(label)) for label in set(labels)}
            marker.colors = [colours[labels[index]] for index in known.tolist()]

    def text(self, namespace: str, text: str, position: Floats, colour: str, height: float) -> None:
        marker = self._add(namespace, Marker.TEXT_VIEW_FACING, colour)
        if not np.isfinite(position).all():
            marker.action = Marker.DELETE
            return
        marker.text, marker.scale.z = text, height
        marker.pose.position.x, marker.pose.position.y, marker.pose.position.z = position.tolist()

    def _add(self, namespace: str, kind: int, colour: str) -> Marker:
        marker = Marker(ns=namespace, id=len(self.markers), type=kind, color=_rgba(colour))
        marker.header.frame_id = self._frame
        self.markers.append(marker)
        return marker


def _rgba(colour: str) -> ColorRGBA:
    red, green, blue = palette.rgb(colour)
    return ColorRGBA(r=red, g=green, b=blue, a=1.0)
