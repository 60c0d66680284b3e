"""How many more users one UAV would serve from each spot, given where the others hover."""

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import allocating_entry, entry, inner
from swarm_planner.ferry.adaptive.association import associate


class Grid(NamedTuple):
    """A square of spots round a centre. Row `j` and column `i` lie at `(x + i * step, y + j * step)`."""

    x: float  # m
    y: float  # m
    step: float  # m
    size: int

    @classmethod
    def around(cls, centre: Floats, step: float, half: int) -> "Grid":
        return cls(float(centre[0]) - half * step, float(centre[1]) - half * step, step, 2 * half + 1)


@allocating_entry
def extra_share(futures: Floats, posts: Floats, away: int, reach: float, capacity: int, grid: Grid) -> Floats:
    """(F, size, size) the share of users that the UAV `away` would add, in each of (F, M, 2) `futures`."""
    count, cells, size = futures.shape[1], len(posts), grid.size
    shares: np.ndarray = np.zeros((len(futures), size, size), np.float32)
    edges = np.zeros((size, size + 1), np.int32)
    for future in range(len(futures)):
        users, share = futures[future], shares[future]
        served_by, queues = associate(users, posts, away, reach, capacity)
        left_out = np.zeros(cells + 1, np.int64)
        for user in range(count):
            if served_by[user] < 0:
                left_out[queues[user]] += 1
        for queue in range(cells + 1):
            if left_out[queue] == 0:
                continue
            low, high = size, 0
            for user in range(count):
                if queues[user] == queue:
                    first, last = _mark_disc(edges, grid, users[user, 0], users[user, 1], reach)
                    if first < last:
                        low, high = min(low, first), max(high, last)
            most = left_out[queue]
            for row in range(low, high):
                inside = 0
                for column in range(size):
                    inside += edges[row, column]
                    edges[row, column] = 0
                    share[row, column] += min(inside, most)
        top, each = np.float32(capacity), np.float32(1 / count)
        for row in range(size):
            for column in range(size):
                share[row, column] = min(share[row, column], top) * each
    return shares


@inner
def _mark_disc(edges: Ints, grid: Grid, x: float, y: float, radius: float) -> tuple[int, int]:
    """Add 1 where each row enters the disc and -1 where it leaves. Returns the range of rows."""
    x, y, radius = (x - grid.x) / grid.step, (y - grid.y) / grid.step, radius / grid.step
    if x < -radius or x > grid.size + radius:
        return 0, 0
    first, last = max(math.ceil(y - radius), 0), min(math.floor(y + radius) + 1, grid.size)
    for row in range(first, last):
        half = math.sqrt(max(radius * radius - (row - y) ** 2, 0.0))
        left, right = max(math.ceil(x - half), 0), min(math.floor(x + half) + 1, grid.size)
        if left < right:
            edges[row, left] += 1
            edges[row, right] -= 1
    return first, last


@allocating_entry
def good_spots(shares: Floats, grid: Grid, bounds: Floats, slack: float) -> Floats:
    """(S, 3) x, y and mean share of the spots within `bounds` that fall at most `slack` short of the best."""
    size = grid.size
    mean, weight = np.zeros((size, size), np.float32), np.float32(1 / len(shares))
    for future in range(len(shares)):
        for row in range(size):
            for column in range(size):
                mean[row, column] += weight * shares[future, row, column]
    # The centre always counts, so that there is a spot even in an area narrower than a step.
    centre = size // 2
    left = min(max(math.ceil((bounds[0] - grid.x) / grid.step), 0), centre)
    bottom = min(max(math.ceil((bounds[1] - grid.y) / grid.step), 0), centre)
    right = max(min(math.floor((bounds[2] - grid.x) / grid.step) + 1, size), centre + 1)
    top = max(min(math.floor((bounds[3] - grid.y) / grid.step) + 1, size), centre + 1)
    best = np.float32(0)
    for row in range(bottom, top):
        for column in range(left, right):
            best = max(best, mean[row, column])
    spots, count = np.empty((size * size, 3)), 0
    for row in range(bottom, top):
        for column in range(left, right):
            if mean[row, column] >= best - slack:
                spots[count, 0], spots[count, 1] = grid.x + column * grid.step, grid.y + row * grid.step
                spots[count, 2] = mean[row, column]
                count += 1
    return spots[:count]


@entry
def best_spot(spots: Floats, x: float, y: float, per_metre: float) -> int:
    """The row of (S, 3) `spots` with the best share, less `per_metre` of the way from (x, y)."""
    best, best_value = 0, -1e30
    for spot in range(len(spots)):
        if spots[spot, 2] > best_value:
            value = spots[spot, 2] - per_metre * math.sqrt(
                (spots[spot, 0] - x) ** 2 + (spots[spot, 1] - y) ** 2
            )
            if value > best_value:
                best, best_value = spot, value
    return best
