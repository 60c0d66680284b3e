"""The artificial potential field: where a drone would like to move its target.

It answers for progress alone; the separation filter answers for safety. Points are complex numbers.
"""

from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, capped, dot, length, to_segment
from swarm_planner.flight.separation import POSITION, TARGET


@njit(cache=True)
def field_velocity(
    goal: complex,
    claims: Complexes,
    yielding: Bools,
    me: int,
    clearance: float,
    spacing: float,
    speed: float,
    stalled: float,
    P: Floats,
) -> complex:
    """The sum of the pull to the goal, a push from each near peer, and a swirl round each in the way."""
    here = claims[me, TARGET]
    distance = length(goal - here)
    pull = capped((goal - here) * P[0], speed)
    heading = (goal - here) * (1 / max(distance, 1e-9))
    softness = max(P[1], 1 - distance / P[2])
    push, swirl = 0j, 0j
    for peer in range(len(claims)):
        if peer == me or not yielding[peer]:
            continue
        offset = to_segment(here, claims[peer, POSITION], claims[peer, TARGET])
        gap = length(offset)
        reach = spacing + P[3] + P[4] * speed
        if not 1e-9 < gap < reach:
            continue
        towards = offset * (1 / gap)
        push -= towards * max(0.0, (spacing - gap) / (spacing - clearance))
        ahead = dot(heading, towards)
        miss = length(to_segment(here + offset, here, goal))
        if ahead > 0 and miss < spacing:
            to_my_right = dot(offset, heading * -1j)
            side = 1j if to_my_right > P[5] * gap else -1j
            nearness = min(1.0, (reach - gap) / (reach - spacing))
            swirl += towards * side * (nearness * ahead * min(1.0, P[6] * (1 - miss / spacing)))
    return pull + push * (P[7] * softness * speed) + capped(swirl * P[8], P[9]) * length(pull)
