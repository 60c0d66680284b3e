"""What flying costs one UAV, in distance and in users left unserved."""

import math
from typing import NamedTuple

from swarm_planner.arrays import Floats
from swarm_planner.compiled import inner
from swarm_planner.ferry.adaptive.demand import Grid, best_spot
from swarm_planner.ferry.adaptive.prices import Prices


class Ground(NamedTuple):
    """What one UAV adds to coverage."""

    share: Floats  # (size, size) of all users, over the grid
    grid: Grid
    spots: Floats  # (S, 3) x, y and share of the places worth hovering at; none for a ferry


@inner
def best_share(ground: Ground) -> float:
    if len(ground.spots) == 0:
        return 0.0
    top = best_spot(ground.spots, 0.0, 0.0, 0.0)
    return 1.0 - loss(ground, 1.0, ground.spots[top, 0], ground.spots[top, 1])


@inner
def next_home(ground: Ground, best: float, prices: Prices, x: float, y: float) -> int:
    """The spot to hover at next, coming from (x, y)."""
    per_metre = prices.per_metre + loss(ground, best, x, y) / (2 * prices.speed)
    return best_spot(ground.spots, x, y, per_metre / prices.horizon)


@inner
def ending(ground: Ground, best: float, prices: Prices, x: float, y: float, home: int) -> float:
    """The worth of hovering at the spot `home`, less the cost of getting there from (x, y)."""
    if len(ground.spots) == 0:
        return 0.0
    spot = ground.spots[home]
    return prices.horizon * spot[2] - leg(ground, best, prices, x, y, spot[0], spot[1])


@inner
def leg(ground: Ground, best: float, prices: Prices, x: float, y: float, u: float, v: float) -> float:
    """The cost of flying from (x, y) to (u, v): the distance, and the coverage lost on the way."""
    length = math.sqrt((u - x) ** 2 + (v - y) ** 2)
    samples = min(int(length / (4 * ground.grid.step)) + 1, 8) if best > 0 else 1
    lost = 0.0
    for sample in range(samples):
        part = (sample + 0.5) / samples
        lost += loss(ground, best, x + part * (u - x), y + part * (v - y))
    return length * (prices.per_metre + lost / samples / prices.speed)


@inner
def loss(ground: Ground, best: float, x: float, y: float) -> float:
    grid = ground.grid
    column, row = (x - grid.x) / grid.step + 0.5, (y - grid.y) / grid.step + 0.5
    if 0 <= column < grid.size and 0 <= row < grid.size:
        return max(best - ground.share[int(row), int(column)], 0.0)
    return best
