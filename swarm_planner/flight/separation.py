"""The separation filter: the last word on where a drone's target may move.

Each drone claims the ground that it would cover if no further command came: the triangle of its
position, its braking point and its target. A target may move into only a share of the free gap
between two claims, so claims stay apart whoever falls silent. These are buffered Voronoi cells
around claims rather than points. Points are complex numbers, in arena metres.
"""

import math

import numpy as np
from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, capped, dot, is_finite, length, to_segment

POSITION, BRAKING_POINT, TARGET = 0, 1, 2
"""The corners of a claim."""
BRAKING_TIME = 0.25
"""Braking distance for each m/s, s. The firmware needs 0.22."""
FRESH = 0.4
"""The age up to which a row is merely late, s."""
UNSEEN_TRAVEL = 0.15
"""The furthest that a drone may fly in the age of the oldest row near it, m. This caps its speed."""

_NEAR = 1.5  # m between claims


@njit(cache=True)
def claims_of(positions: Floats, velocities: Floats, targets: Floats) -> Complexes:
    """The (K, 3) corners of every claim. A corner that is not finite falls back on the others, or NaN."""
    claims = np.empty((len(positions), 3), np.complex128)
    for drone in range(len(positions)):
        position = complex(positions[drone, 0], positions[drone, 1])
        velocity = complex(velocities[drone, 0], velocities[drone, 1])
        target = complex(targets[drone, 0], targets[drone, 1])
        if not is_finite(position):
            position = target if is_finite(target) else complex(math.nan, math.nan)
        claims[drone, POSITION] = position
        claims[drone, BRAKING_POINT] = position + velocity * BRAKING_TIME if is_finite(velocity) else position
        claims[drone, TARGET] = target if is_finite(target) else position
    return claims


@njit(cache=True)
def _extent(claims: Complexes, drone: int, direction: complex) -> float:
    """How far a claim reaches along the unit `direction`."""
    reach = -math.inf
    for corner in range(3):
        reach = max(reach, dot(claims[drone, corner], direction))
    return reach


@njit(cache=True)
def _facing(claims: Complexes, me: int, peer: int) -> complex:
    """The unit vector across the gap from my claim to the peer's."""
    shortest = complex(1e9, 0.0)
    for corner in range(3):
        for side in range(3):
            end = (side + 1) % 3
            out = to_segment(claims[me, corner], claims[peer, side], claims[peer, end])
            back = to_segment(claims[peer, corner], claims[me, side], claims[me, end])
            if dot(out, out) < dot(shortest, shortest):
                shortest = out
            if dot(back, back) < dot(shortest, shortest):
                shortest = -back
    if _extent(claims, me, shortest) + _extent(claims, peer, -shortest) >= 0:  # The claims overlap.
        shortest = claims[peer, POSITION] - claims[me, POSITION]
    if length(shortest) < 1e-9:
        return complex(1.0 if me < peer else -1.0, 0.0)
    return shortest * (1 / length(shortest))


@njit(cache=True)
def gaps_from(claims: Complexes, me: int) -> Floats:
    """The (K,) distances from my claim to each one; zero or less where they overlap."""
    gaps = np.empty(len(claims))
    for peer in range(len(claims)):
        normal = _facing(claims, me, peer)
        gaps[peer] = math.inf if peer == me else -_extent(claims, peer, -normal) - _extent(claims, me, normal)
    return gaps


@njit(cache=True)
def _nearest_allowed(wish: complex, normals: Complexes, limits: Floats) -> complex:
    """The step nearest to `wish` with `dot(step, normal) <= limit` for each pair; NaN if there is none."""
    step = wish
    for new in range(len(limits)):
        if dot(step, normals[new]) <= limits[new]:
            continue
        # The best step now lies on this edge, in the stretch that the earlier edges leave.
        foot, along = normals[new] * limits[new], normals[new] * 1j
        low, high = -math.inf, math.inf
        for old in range(new):
            slope, spare = dot(along, normals[old]), limits[old] - dot(foot, normals[old])
            if slope > 1e-9:
                high = min(high, spare / slope)
            elif slope < -1e-9:
                low = max(low, spare / slope)
            elif spare < -1e-9:
                high = -math.inf
                low = math.inf
        if low > high + 1e-9:
            return complex(math.nan, math.nan)
        step = foot + along * min(max(dot(wish, along), low), high)
    return step


@njit(cache=True)
def safe_step(
    wish: complex,
    claims: Complexes,
    ages: Floats,
    yielding: Bools,
    margins: Floats,
    me: int,
    room: Floats,
    clearance: float,
    speed: float,
    period: float,
) -> complex:
    """The step of my target, nearest to `wish`, that keeps `clearance` between claims.

    `room` is (x_min, y_min, x_max, y_max) for targets. Where a limit is already broken the step
    mends it as far as the others allow, and makes none worse.
    """
    if not ages[me] <= FRESH:  # Flying blind, and further commands may not be arriving either.
        return 0j
    target, oldest = claims[me, TARGET], max(ages[me], 1e-9)
    normals = np.empty(len(claims) + 3, np.complex128)
    limits = np.empty(len(claims) + 3)
    normals[0], limits[0] = -1, (target.real - room[0]) / 2
    normals[1], limits[1] = -1j, (target.imag - room[1]) / 2
    normals[2], limits[2] = 1, (room[2] - target.real) / 2
    normals[3], limits[3] = 1j, (room[3] - target.imag) / 2
    edge = 4
    for peer in range(len(claims)):
        if peer == me:
            continue
        if not is_finite(claims[peer, POSITION]):  # It could be anywhere.
            return 0j
        normal = _facing(claims, me, peer)
        front = _extent(claims, me, normal)
        gap = -_extent(claims, peer, -normal) - front - clearance
        age = math.inf if math.isnan(ages[peer]) else max(ages[peer], 0.0)
        if yielding[peer] and gap < _NEAR:
            oldest = max(oldest, min(age, FRESH))
        if gap <= 0:
            advance = gap / 2
        else:
            gap = max(gap - margins[peer], 0.0)  # No retreat from a margin: the peer may not see me move.
            if yielding[peer]:  # Silent, yet it may be flying on.
                gap = max(gap - speed * max(age - FRESH, 0.0), 0.0)
            # Half is mine, less for every step that the peer may have taken unseen.
            advance = gap / 2 / (1 + min(age, FRESH) / period)
        normals[edge], limits[edge] = normal, front + advance - dot(target, normal)
        edge += 1

    stride = min(speed, UNSEEN_TRAVEL / oldest) * period
    wish = capped(wish, stride) if is_finite(wish) else 0j
    for mending in (1.0, 0.25, 0.25, 0.0):
        for edge in range(len(limits)):
            if limits[edge] < 0:
                limits[edge] *= mending
        step = _nearest_allowed(wish, normals, limits)
        if is_finite(step):
            return capped(step, stride)
    return 0j
