"""How much room drones need, and goals moved apart to give it to them."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats

TRACKING_ERROR = 0.05
"""How far a drone may stray from the ground that it has claimed, m."""
WALL_CLEARANCE = 2 * TRACKING_ERROR
"""The least distance from a `go_to` target to a wall, m."""

_NUDGE = 0.04  # m; well above the jitter of a centroid
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_COMPASS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(8) * np.pi / 4])
_SPARE = 1e-3  # m; aiming this much too far apart ends the relaxation in few rounds
_ROUNDS = 300
_PACKING_ROUNDS = 20  # in which goals are also drawn back to where they were wanted


def clearance(separation: float) -> float:
    """The distance that the filter keeps between two drones' claims, m."""
    return separation + 2 * TRACKING_ERROR


def goal_spacing(separation: float) -> float:
    """The least distance between goals, or start positions, at which drones settle on them, m."""
    return clearance(separation) + 0.08


def wall_margin() -> float:
    """The least distance from a goal, or start position, to a wall, m."""
    return WALL_CLEARANCE + 0.05


def outline(positions: Floats, targets: Floats, margins: Floats) -> Floats:
    """(F, 2) points that mark out the ground within (K,) `margins` of K ways from a position to a target."""
    tracks = np.linspace(positions, targets, 5)
    wide = margins > 0
    rings = tracks[:, wide, None] + margins[wide, None, None] * _COMPASS
    return np.concatenate([tracks.reshape(-1, 2), rings.reshape(-1, 2)])


def spread_goals(goals: Floats, arena: Area, separation: float, fixed: Floats | None = None) -> Floats:
    """Move the (K, 2) `goals` clear of each other, of the (F, 2) `fixed` points and of the walls.

    Goals with room stay where they are, and rows that are not finite pass through. In an arena too
    full to hold them all, the rest go where there is most room.
    """
    spread = np.array(goals, dtype=np.float64).reshape(-1, 2)
    fixed = np.empty((0, 2)) if fixed is None else np.asarray(fixed, dtype=np.float64).reshape(-1, 2)
    fixed = fixed[np.isfinite(fixed).all(axis=1)]
    given = np.isfinite(spread).all(axis=1)
    room = arena.inset(min(wall_margin(), float(arena.size.min()) / 2))
    spacing = goal_spacing(separation)
    points = room.clip(spread[given])
    nearest = _offsets(points, fixed)[1].min(axis=1, initial=np.inf)
    if (nearest < spacing - 1e-9).any():
        # Each goal leans its own way, so that jitter cannot swap two that all but coincide.
        angles = _GOLDEN_ANGLE * np.flatnonzero(given) + 0.5
        crowding = np.clip(1 - 2 * nearest / spacing, 0, 1)[:, None]
        points += _NUDGE * crowding * np.column_stack([np.cos(angles), np.sin(angles)])
        points = _push_apart(points, fixed, room, spacing)
    spread[given] = points
    return spread


def _offsets(points: Floats, fixed: Floats) -> tuple[Floats, Floats]:
    """Vectors (K, K + F, 2) to each point from all others, and their lengths; inf from itself."""
    offsets = points[:, None] - np.concatenate([points, fixed])
    distances = np.hypot(offsets[..., 0], offsets[..., 1])
    np.fill_diagonal(distances, np.inf)
    return offsets, distances


def _push_apart(points: Floats, fixed: Floats, room: Area, spacing: float) -> Floats:
    """Let overlapping discs push each other apart, then lift out any that have jammed."""
    wanted = points
    for turn in range(_ROUNDS):
        offsets, distances = _offsets(points, fixed)
        if turn > _PACKING_ROUNDS and distances.min() >= spacing:
            return points
        push = np.maximum(spacing + _SPARE - distances, 0) / np.maximum(distances, 1e-9)
        # Shared among a disc's contacts, or a crowd would burst into a hollow ring.
        contacts = np.maximum((push / _SPARE).clip(max=1).sum(axis=1, keepdims=True), 2)
        pull = 0.3 * max(1 - turn / _PACKING_ROUNDS, 0) * (wanted - points)
        points = room.clip(points + pull + np.einsum("ij,ijk->ik", push, offsets) / contacts)
    placed = fixed
    for point in points:
        placed = np.vstack([placed, _nearest_free(point, placed, room, spacing)])
    return placed[len(fixed) :]


def _nearest_free(point: Floats, taken: Floats, room: Area, spacing: float) -> Floats:
    """The place nearest to `point` that is `spacing` from all `taken`, or else the roomiest."""
    from scipy.spatial import KDTree  # slow to load, and every node imports this module

    angles = np.linspace(0, 2 * np.pi, 120, endpoint=False)
    ring = (spacing + _SPARE) * np.column_stack([np.cos(angles), np.sin(angles)])
    places = room.clip(np.vstack([point, (taken[:, None] + ring).reshape(-1, 2)]))
    gaps = np.minimum(KDTree(taken).query(places, distance_upper_bound=spacing)[0], spacing)
    return places[np.lexsort((np.linalg.norm(places - point, axis=1), -gaps))[0]]
