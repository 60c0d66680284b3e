"""The shortest way round drones that will not move, which leaves the field no pocket to stall in."""

import cmath
import math

import numpy as np
from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, capped, length, to_segment
from swarm_planner.flight.separation import POSITION, TARGET

_CORNERS = 12  # of the polygon drawn round each obstacle
_MOST_DISCS = 6  # along one claim


@njit(cache=True)
def _is_clear(start: complex, end: complex, discs: Complexes, count: int, radii: Floats) -> bool:
    """Whether a leg misses the first `count` discs. One that ends in a disc may go no deeper."""
    for disc in range(count):
        miss = length(to_segment(discs[disc], start, end)) + 1e-6
        if miss < radii[disc] and miss < min(length(discs[disc] - start), length(discs[disc] - end)):
            return False
    return True


@njit(cache=True)
def unwound_goal(
    goal: complex, claims: Complexes, yielding: Bools, me: int, room: Floats, berths: Floats
) -> complex:
    """A stand-in for `goal`: along the first leg of the shortest path, and as far as the path is long.

    The path stays in `room` and the (K,) `berths` from drones that do not yield. With none, it is `goal`.
    """
    start = claims[me, TARGET]
    discs = np.empty(_MOST_DISCS * len(claims), np.complex128)
    radii = np.empty(len(discs))
    count = 0
    for peer in range(len(claims)):
        if peer != me and not yielding[peer]:
            tail = claims[peer, POSITION] - claims[peer, TARGET]
            extra = int(min(_MOST_DISCS - 1.0, length(tail) / 0.2 + 0.75))
            for disc in range(extra + 1):
                discs[count] = claims[peer, TARGET] + tail * (disc / max(extra, 1))
                radii[count] = berths[peer]
                count += 1
    if _is_clear(start, goal, discs, count, radii):
        return goal

    nodes = np.empty(count * _CORNERS + 2, np.complex128)
    nodes[0], nodes[1] = start, goal
    size = 2
    for disc in range(count):
        for corner in range(_CORNERS):
            spoke = cmath.rect(
                1.01 * radii[disc] / math.cos(math.pi / _CORNERS), 2 * math.pi * corner / _CORNERS
            )
            node = discs[disc] + spoke
            free = room[0] <= node.real <= room[2] and room[1] <= node.imag <= room[3]
            for other in range(count):
                free = free and length(node - discs[other]) >= radii[other]
            if free:
                nodes[size] = node
                size += 1

    # A* from the goal, so that the node that reaches the start is the first waypoint.
    costs, done = np.empty(size), np.empty(size, np.bool_)
    for node in range(size):
        costs[node], done[node] = math.inf, False
    costs[1] = 0.0
    while True:
        best, least = -1, math.inf
        for node in range(1, size):
            estimate = costs[node] + length(nodes[node] - start)
            if not done[node] and estimate < least:
                best, least = node, estimate
        if best < 0:
            return goal
        if _is_clear(start, nodes[best], discs, count, radii):
            return start + capped((nodes[best] - start) * 1e9, least)
        done[best] = True
        for node in range(2, size):
            cost = costs[best] + length(nodes[node] - nodes[best])
            if cost < costs[node] and _is_clear(nodes[best], nodes[node], discs, count, radii):
                costs[node] = cost
