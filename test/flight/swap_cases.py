"""Seeded swaps for the avoidance tests: random ones, and those known to trap potential fields."""

from dataclasses import dataclass

import numpy as np

from swarm_planner.area import Area
from swarm_planner.flight.spacing import goal_spacing, spread_goals, wall_margin

ARENA = Area(-2.0, -2.0, 2.0, 2.0)
SEPARATION = 0.25
SPACING = goal_spacing(SEPARATION)
EDGE = ARENA.x_max - wall_margin()


@dataclass
class Swap:
    name: str
    starts: np.ndarray  # (K, 2) m
    goals: np.ndarray  # (K, 2) m, before they are spread
    speed: float
    parked: int = 0  # The last this many drones never move.
    dying: int = 0  # The first this many lose their link or their bridge in mid-flight.


def scattered(rng, count):
    return spread_goals(rng.uniform(-EDGE, EDGE, (count, 2)), ARENA, SEPARATION)


def ring(count, radius, turn=0.0):
    angles = turn + 2 * np.pi * np.arange(count) / count
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


def row(count):
    return SPACING * (np.arange(count) - (count - 1) / 2)


def anywhere(rng, count):
    return scattered(rng, count), scattered(rng, count)


def rotation(rng, count):
    starts = scattered(rng, count)
    return starts, np.roll(starts, rng.integers(1, count), axis=0)


def antipodes(rng, count):
    starts = ring(count, 1.5, rng.choice([0, np.pi / 4, rng.uniform(0, 6)]))
    return starts, -starts


def head_on(rng, count):
    """Two ranks fly through each other."""
    rank = np.column_stack([np.full(count // 2, 1.5), row(count // 2)])
    return np.vstack([rank, rank * [-1, 1]]), np.vstack([rank * [-1, 1], rank])


def along_wall(rng, count):
    """A file against a wall reverses its order."""
    count = min(count, 8)
    starts = np.column_stack([row(count), np.full(count, EDGE)])
    return starts, starts[::-1]


def huddle(rng, count):
    """All centroids coincide, in the open or in a corner, and the drones change places."""
    centroid = rng.choice([0.0, 2.0], size=2)
    starts = spread_goals(np.tile(centroid, (count, 1)), ARENA, SEPARATION)
    return starts, np.roll(starts, rng.integers(1, count), axis=0)


def converge(rng, count):
    return scattered(rng, count), np.tile(rng.uniform(-2, 2, 2), (count, 1))


def pocket(rng, count):
    """Parked drones form a cup, open towards the one or two that must get behind it."""
    cup = ring(10, 0.75)[[0, 1, 2, 8, 9]]
    movers = np.array([[-1.5, 0.0], [1.6, 0.0]])[: 1 + count % 2]
    return np.vstack([movers, cup]), np.vstack([movers * [-1, 1], cup])


def swaps(total, seed):
    """`total` swaps of 2 to 16 drones at 0.2 to 1 m/s, each kind in turn."""
    rng = np.random.default_rng(seed)
    kinds = [(layout.__name__, layout) for layout in (anywhere, rotation, antipodes, head_on, along_wall)]
    kinds += [("huddle", huddle), ("converge", converge), ("pocket", pocket)]
    kinds += [("parked", anywhere), ("dying", antipodes), ("dying", rotation)]
    cases = []
    for index in range(total):
        name, layout = kinds[index % len(kinds)]
        count = 2 + index // len(kinds) % 15
        speed = float(rng.choice([0.2, 0.4, 0.6, 0.6, 0.8, 1.0, 1.0]))
        case = Swap(name, *layout(rng, count), speed)
        case.parked = {"pocket": 5, "parked": min(count // 2, 3)}.get(name, 0)
        case.dying = min(count // 2, 2) if name == "dying" else 0
        cases.append(case)
    return cases
