"""What moves over the city: people, drones and messages."""

import numpy as np

from swarm_planner.arrays import Bools, Floats
from swarm_planner.view import palette
from swarm_planner.view.frame import Frame
from swarm_planner.view.page import models
from swarm_planner.view.page.stage import STREET, Colours, Stage, colours, paler
from swarm_planner.view.words import shorten

SERVING = ("taking_off", "flying", "holding", "braking", "landing")
_CLUSTERS = colours(*palette.CLUSTERS, palette.NO_CLUSTER)
_DRONES = colours(*palette.DRONES)
_MESSAGE = colours(palette.MESSAGE)
_UP = np.array([0.0, 0.0, 1.0])
_TALLEST_PILE = 32


def draw_people(stage: Stage, frame: Frame) -> None:
    scene = frame.scene
    points = stage.place(scene.users, STREET)
    size = float(np.clip(0.52 / max(len(points), 1) ** 0.28, 0.04, 0.15))
    known = np.ones(len(points), bool) if frame.known is None else frame.known
    served, uncovered = known & scene.served, known & ~scene.served
    colour = _cluster_colours(scene.labels)
    # Each mark lies a little under the dot that it rings.
    stage.dots("/users/known", points[known], colour[known], size)
    stage.dots("/users/served", points[served] - 0.01 * _UP, colours("#ffffff"), size * 1.3)
    stage.dots("/users/uncovered", points[uncovered] - 0.01 * _UP, colours(palette.UNCOVERED), size * 1.7)
    stage.dots("/users/unknown", points[~known], colours(palette.NO_CLUSTER), size, "diamond")
    holders = points[frame.followed.holders] if frame.followed else points[:0]
    stage.dots("/message/holders", holders + 0.012 * _UP, _MESSAGE, size * 0.75, "diamond")


def draw_drones(stage: Stage, frame: Frame) -> None:
    scene = frame.scene
    drones = stage.place(scene.drones, STREET)
    colour = _DRONES[np.arange(len(drones)) % len(_DRONES)]
    size = 0.26 if len(drones) <= 8 else 0.19
    stage.copies("/drones/bodies", models.QUADCOPTER, drones, colour, size)
    names = [shorten(name, 14) for name in scene.names]
    stage.labels("/drones/names", names, drones + 1.2 * size * _UP, "bottom-center", 1.1)
    trails = stage.place(frame.trails.swapaxes(0, 1), STREET - 0.02)
    fading = np.linspace(0.15, 0.8, trails.shape[1])[:, None]
    stage.lines("/drones/trails", trails, paler(colour[:, None], fading), 0.035)
    serving = np.array([drone.state in SERVING for drone in frame.drones], bool)
    _draw_cells(stage, drones[serving], colour[serving], scene.cell_range * stage.per_metre)
    _draw_goals(stage, _on_street(drones), stage.place(scene.goals, STREET), colour)
    depots = stage.place(np.empty((0, 2)) if frame.depots is None else frame.depots, STREET / 2)
    stage.copies("/depots/pads", models.TILE, depots, colours(palette.INK), (0.2, 0.28, 0.02))
    stage.labels("/depots/names", ["depot"] * len(depots), depots - (0, 0.25, 0), "top-center", 0.9)


def draw_messages(stage: Stage, frame: Frame) -> None:
    _draw_piles(stage, frame)
    message = frame.followed
    ends = stage.place(np.full((2, 2), np.nan) if message is None else message.ends, STREET)
    tops = ends + 0.55 * _UP
    stage.lines("/message/poles", np.stack([ends, tops], axis=1), _MESSAGE, 0.03)
    stage.copies("/message/ends", models.CONE, tops + 0.05 * _UP, _MESSAGE, (0.1, 0.1, -0.25))
    arrived = message is not None and message.state == "delivered"
    words = ["from", "delivered" if arrived else "to"]
    stage.labels("/message/words", words, tops + 0.16 * _UP, "bottom-center", 1.0)
    carriers: Bools = message.carriers if message else np.zeros(len(frame.drones), bool)
    drones = stage.place(frame.scene.drones[carriers], STREET + 0.2)
    stage.dots("/message/carriers", drones[np.isfinite(drones[:, 0])], _MESSAGE, 0.26, "diamond")


def _draw_cells(stage: Stage, drones: Floats, colour: Colours, radius: float) -> None:
    feet = _on_street(drones) - 0.03 * _UP
    scales = np.column_stack([np.full((len(feet), 2), radius), np.maximum(drones[:, 2] - STREET, 0.01)])
    stage.copies("/cells/cones", models.CONE, feet, colour, scales, opacity=0.07)
    stage.lines("/cells/rims", feet[:, None] + radius * models.CIRCLE, colour[:, None], 0.022)
    stage.lines("/cells/plumbs", np.stack([feet, drones], axis=1), paler(colour[:, None], 0.6), 0.012)


def _draw_goals(stage: Stage, feet: Floats, goals: Floats, colour: Colours) -> None:
    """An arrow along the ground, from under each drone that is not there yet."""
    way = goals - feet
    length = np.linalg.norm(way, axis=1, keepdims=True)
    ahead = way / np.where(length > 0.4, length, np.nan)
    aside = np.cross(ahead, _UP)
    barbs = [goals - 0.26 * ahead + side * 0.14 * aside for side in (1, -1)]
    arrows = np.stack([feet + 0 * ahead, goals, barbs[0], barbs[1], goals], axis=1) + 0.06 * _UP
    stage.lines("/goals", arrows, colour[:, None], 0.04)


def _draw_piles(stage: Stage, frame: Frame) -> None:
    """Beside each cluster, a tile for each recent message that it holds, coloured by where it came from."""
    centroids = frame.scene.centroids
    spread = frame.spread[(frame.spread[:, 0] >= 0) & (frame.spread[:, 0] < len(centroids))]
    clusters, origins = spread[np.lexsort(spread.T[::-1])].T
    levels = np.arange(len(clusters)) - np.searchsorted(clusters, clusters)
    tiles = stage.place(centroids[clusters], STREET) + (0.62, 0, 0) + 0.055 * levels[:, None] * _UP
    tiles[levels >= _TALLEST_PILE] = np.nan
    stage.copies("/piles/tiles", models.TILE, tiles, _cluster_colours(origins), (0.11, 0.11, 0.042))
    stage.copies("/piles/gaps", models.TILE, tiles - 0.013 * _UP, colours(palette.INK), (0.112, 0.112, 0.012))


def _cluster_colours(labels: np.ndarray) -> Colours:
    return _CLUSTERS[np.where(labels < 0, -1, labels % len(palette.CLUSTERS))]


def _on_street(points: Floats) -> Floats:
    return points * (1, 1, 0) + STREET * _UP
