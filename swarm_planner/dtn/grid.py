"""The pairs of moving nodes that come within range during each step, found through a hashed grid."""

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.dtn.compiled import entry, inner

# Boxes are sized so that they cover fewer cells than this on average: see `_draw_boxes`.
_CELLS_PER_NODE = 7

# One pair in range during one step. `up` and `down` say whether the link is made or broken in it.
PIECE = np.dtype(
    [("a", "i8"), ("b", "i8"), ("step", "i8"), ("start", "f8"), ("end", "f8"), ("up", "?"), ("down", "?")],
    align=True,
)


class Grid(NamedTuple):
    """Working memory."""

    boxes: Floats  # (nodes, 4) left, bottom, right, top of each path, widened by half the range; m
    entries: Ints  # (entries, 4) node, cell x, cell y, next entry in the bucket or -1
    buckets: Ints  # (a power of two,) first entry or -1


def new_grid(nodes: int) -> Grid:
    return Grid(
        np.empty((nodes, 4)),
        np.empty((_CELLS_PER_NODE * nodes, 4), np.int64),
        np.empty(4 << nodes.bit_length(), np.int64),
    )


@entry
def find_pieces(
    times: Floats, positions: Floats, was_present: Bools, reach: float, grid: Grid, pieces: np.ndarray
) -> int:
    """Fill `pieces` and return how many there are, which may be more than it holds.

    Step k runs from sample k to k + 1. `was_present` (steps + 1, nodes) tells who was there throughout
    the step before each sample. Pieces that only continue a contact in mid-call are left out.
    """
    found = 0
    last_step = len(times) - 2
    for step in range(last_step + 1):
        before, after = positions[step], positions[step + 1]
        was, stays = was_present[step], was_present[step + 1]
        per_cell = 1.0 / _draw_boxes(before, after, was, stays, reach, grid.boxes)
        for bucket in range(len(grid.buckets)):
            grid.buckets[bucket] = -1
        entries = 0
        for b in range(len(before)):
            if not (was[b] or stays[b]):
                continue
            left, bottom = _cell(grid.boxes[b, 0], per_cell), _cell(grid.boxes[b, 1], per_cell)
            for x in range(left, _cell(grid.boxes[b, 2], per_cell) + 1):
                for y in range(bottom, _cell(grid.boxes[b, 3], per_cell) + 1):
                    other = _enter(grid, entries, b, x, y)
                    entries += 1
                    while other >= 0:
                        a = grid.entries[other, 0]
                        if _first_meet_in(grid, other, b, x, y, per_cell):
                            enter, leave, up, down = _in_range(before, after, was, stays, a, b, reach)
                            if enter <= leave and (up or down or step == 0 or step == last_step):
                                if found < len(pieces):
                                    _note(pieces[found], times, step, a, b, enter, leave, up, down)
                                found += 1
                        other = grid.entries[other, 3]
    return found


@inner
def _draw_boxes(
    before: Floats, after: Floats, was: Bools, stays: Bools, reach: float, boxes: Floats
) -> float:
    """Return the cell size: twice the boxes' root-mean-square side.

    A box then covers at most (side / cell + 2)^2 cells, or 6.25 on average, however far some node jumps.
    """
    margin = 0.5001 * reach  # rounding must not part the boxes of a pair exactly at the range
    squares, boxed = reach * reach, 0
    for node in range(len(before)):
        if was[node] or stays[node]:
            for axis in range(2):
                start = before[node, axis]
                end = after[node, axis] if stays[node] else start
                boxes[node, axis] = min(start, end) - margin
                boxes[node, axis + 2] = max(start, end) + margin
            side = max(boxes[node, 2] - boxes[node, 0], boxes[node, 3] - boxes[node, 1])
            squares += side * side
            boxed += 1
    return 2.0 * math.sqrt(squares / max(boxed, 1))


@inner
def _cell(coordinate: float, per_cell: float) -> int:
    return math.floor(coordinate * per_cell)


@inner
def _enter(grid: Grid, index: int, node: int, x: int, y: int) -> int:
    """Put a node in a cell, and return the entry that was first in that bucket."""
    bucket = ((x & 0xFFFFFF) * 73856093 ^ (y & 0xFFFFFF) * 19349663) & (len(grid.buckets) - 1)
    following = grid.buckets[bucket]
    grid.entries[index, 0] = node
    grid.entries[index, 1] = x
    grid.entries[index, 2] = y
    grid.entries[index, 3] = following
    grid.buckets[bucket] = index
    return following


@inner
def _first_meet_in(grid: Grid, index: int, b: int, x: int, y: int, per_cell: float) -> bool:
    """Whether two boxes overlap, with the overlap's lower left corner in this cell and so in no other."""
    if grid.entries[index, 1] != x or grid.entries[index, 2] != y:
        return False
    a, boxes = grid.entries[index, 0], grid.boxes
    left, bottom = max(boxes[a, 0], boxes[b, 0]), max(boxes[a, 1], boxes[b, 1])
    if left > min(boxes[a, 2], boxes[b, 2]) or bottom > min(boxes[a, 3], boxes[b, 3]):
        return False
    return _cell(left, per_cell) == x and _cell(bottom, per_cell) == y


@inner
def _in_range(
    before: Floats, after: Floats, was: Bools, stays: Bools, a: int, b: int, reach: float
) -> tuple[float, float, bool, bool]:
    """The shares of the step at which a pair enters and leaves range, and whether it links and unlinks.

    A pair that is never in range leaves before it enters. The samples alone decide who is in range at
    the step's two ends, so that neighbouring steps agree whatever the rounding of the roots.
    """
    x, y = before[a, 0] - before[b, 0], before[a, 1] - before[b, 1]
    excess = x * x + y * y - reach * reach
    linked = was[a] and was[b] and excess <= 0
    if not (stays[a] and stays[b]):
        return 0.0, 0.0 if linked else -1.0, False, True
    end_x, end_y = after[a, 0] - after[b, 0], after[a, 1] - after[b, 1]
    ends_inside = end_x * end_x + end_y * end_y - reach * reach <= 0
    if excess <= 0 and ends_inside:
        return 0.0, 1.0, not linked, False
    dx, dy = end_x - x, end_y - y
    squared_motion = dx * dx + dy * dy
    closest = -(x * dx + y * dy) / squared_motion
    spread = closest * closest - excess / squared_motion
    if not (excess <= 0 or ends_inside or (spread > 0 and 0 < closest < 1)):
        return 0.0, -1.0, False, False
    half = math.sqrt(max(spread, 0.0))
    enter = 0.0 if excess <= 0 else min(max(closest - half, 0.0), 1.0)
    leave = 1.0 if ends_inside else min(max(closest + half, enter), 1.0)
    return enter, leave, not linked, not ends_inside


@inner
def _note(
    piece: np.void, times: Floats, step: int, a: int, b: int, enter: float, leave: float, up: bool, down: bool
) -> None:
    start, end = times[step], times[step + 1]
    piece["a"], piece["b"], piece["step"], piece["up"], piece["down"] = a, b, step, up, down
    piece["start"] = min(start + enter * (end - start), end)
    piece["end"] = end if leave == 1.0 else min(start + leave * (end - start), end)
