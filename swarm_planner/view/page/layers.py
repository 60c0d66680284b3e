"""People, and the messages that spread among them."""

import numpy as np

from swarm_planner.view import palette
from swarm_planner.view.frame import Frame
from swarm_planner.view.page import models
from swarm_planner.view.page.stage import STREET, UP, Colours, Stage, colours

_CLUSTERS = colours(*palette.CLUSTERS, palette.NO_CLUSTER)
_MESSAGE = colours(palette.MESSAGE)
_TALLEST_PILE = 32


def draw_people(stage: Stage, frame: Frame) -> None:
    scene = frame.scene
    points = stage.place(scene.users, STREET)
    size = float(np.clip(0.42 / max(len(points), 1) ** 0.28, 0.04, 0.13))
    known = np.ones(len(points), bool) if frame.known is None else frame.known
    served, uncovered = known & scene.served, known & ~scene.served
    colour = _cluster_colours(scene.labels)
    # Each mark lies a little under the dot that it rings.
    stage.dots("/users/known", points[known], colour[known], size)
    stage.dots("/users/served", points[served] - 0.01 * UP, colours("#ffffff"), size * 1.3)
    stage.dots("/users/uncovered", points[uncovered] - 0.01 * UP, colours(palette.UNCOVERED), size + 0.06)
    stage.dots("/users/unknown", points[~known], colours(palette.NO_CLUSTER), size, "diamond")
    holders = points[frame.followed.holders] if frame.followed else points[:0]
    stage.dots("/message/holders", holders + 0.012 * UP, _MESSAGE, size * 0.68, "diamond")


def draw_messages(stage: Stage, frame: Frame) -> None:
    _draw_piles(stage, frame)
    message = frame.followed
    ends = stage.place(np.full((2, 2), np.nan) if message is None else message.ends, STREET)
    tops = ends + 0.45 * UP
    stage.lines("/message/poles", np.stack([ends, tops], axis=1), _MESSAGE, 0.03)
    stage.copies("/message/ends", models.CONE, tops + 0.05 * UP, _MESSAGE, (0.1, 0.1, -0.25))
    arrived = message is not None and message.state == "delivered"
    words = ["from", "delivered" if arrived else "to"]
    stage.labels("/message/words", words, tops - (0.16, 0, 0.05), "center-right")


def _draw_piles(stage: Stage, frame: Frame) -> None:
    """Beside each cluster, a tile for each recent message that it holds, coloured by where it came from."""
    centroids = frame.scene.centroids
    spread = frame.spread[(frame.spread[:, 0] >= 0) & (frame.spread[:, 0] < len(centroids))]
    clusters, origins = spread[np.lexsort(spread.T[::-1])].T
    levels = np.arange(len(clusters)) - np.searchsorted(clusters, clusters)
    tiles = stage.place(centroids[clusters], STREET) + (0.62, 0, 0) + 0.055 * levels[:, None] * UP
    tiles[levels >= _TALLEST_PILE] = np.nan
    stage.copies("/piles/tiles", models.TILE, tiles, _cluster_colours(origins), (0.11, 0.11, 0.042))
    stage.copies("/piles/gaps", models.TILE, tiles - 0.013 * UP, colours(palette.INK), (0.112, 0.112, 0.012))


def _cluster_colours(labels: np.ndarray) -> Colours:
    return _CLUSTERS[np.where(labels < 0, -1, labels % len(palette.CLUSTERS))]
