"""Users in tiles of near neighbours, so that one bound can rule out a whole tile."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner

TILE = 32  # users
CURVE_BITS = 15  # of each coordinate


class Crowd(NamedTuple):
    points: Floats  # (M, 2) m, in the caller's order
    rows: Ints  # (M,) the rows of `points` along a Hilbert curve; each run of TILE is a tile
    x: Floats  # (M,) m, along the curve
    y: Floats  # (M,) m, along the curve
    boxes: Floats  # (4, tiles) m: each tile's west, east, south and north


def gather(users: Floats) -> Crowd:
    """Tile the (M, 2) `users`, of whom there must be one at least."""
    points, count = np.array(users, dtype=np.float64, order="C"), len(users)
    rows = np.empty(count, np.int64)
    _curve_keys(points, rows)
    rows.sort()
    crowd = Crowd(points, rows, np.empty(count), np.empty(count), np.empty((4, -(-count // TILE))))
    _fill_tiles(crowd)
    return crowd


@inner
def gap(place: float, low: float, high: float) -> float:
    """How far `place` lies outside an interval."""
    return max(low - place, place - high, 0.0)


@inner
def least(values: Floats) -> float:
    lowest = np.inf
    for index in range(len(values)):
        lowest = values[index] if values[index] < lowest else lowest
    return lowest


@inner
def first_least(values: Floats) -> int:
    """The argmin. Two passes are quicker than one, as each can use vector instructions."""
    lowest, first = least(values), len(values) - 1
    for index in range(len(values)):
        first = min(first, index if values[index] == lowest else len(values))
    return first


@entry
def _curve_keys(points: Floats, keys: Ints) -> None:
    """Each user's place on the curve in the high half of its key, and its row in the low half."""
    west, east, south, north = np.inf, -np.inf, np.inf, -np.inf
    for row in range(len(points)):
        west, east = min(west, points[row, 0]), max(east, points[row, 0])
        south, north = min(south, points[row, 1]), max(north, points[row, 1])
    last = (1 << CURVE_BITS) - 1
    scale = last / max(east - west, north - south, 1e-100)
    for row in range(len(points)):
        x, y, place = int((points[row, 0] - west) * scale), int((points[row, 1] - south) * scale), 0
        for bit in range(CURVE_BITS - 1, -1, -1):
            right, up = (x >> bit) & 1, (y >> bit) & 1
            place = place << 2 | (3 * right) ^ up
            # The lower quadrants are transposed, and the right one is also turned about.
            change = ((x ^ y) ^ -right) & (up - 1) & last
            x, y = x ^ change, y ^ change
        keys[row] = place << 32 | row


@entry
def _fill_tiles(crowd: Crowd) -> None:
    points, rows, x, y, boxes = crowd
    for tile in range(boxes.shape[1]):
        west, east, south, north = np.inf, -np.inf, np.inf, -np.inf
        for user in range(tile * TILE, min((tile + 1) * TILE, len(rows))):
            rows[user] &= 0xFFFFFFFF
            x[user], y[user] = points[rows[user], 0], points[rows[user], 1]
            west, east = min(west, x[user]), max(east, x[user])
            south, north = min(south, y[user]), max(north, y[user])
        boxes[0, tile], boxes[1, tile], boxes[2, tile], boxes[3, tile] = west, east, south, north
