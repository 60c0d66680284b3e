"""The artificial potential field: where a drone would like to move its target.

It answers for progress alone; the separation filter answers for safety, so its gains, which were
tuned on seeded swaps, can cost only time. Points are complex numbers, in arena metres.
"""

from numba import njit

from swarm_planner.arrays import Bools, Floats
from swarm_planner.flight.plane import Complexes, capped, dot, length, to_segment
from swarm_planner.flight.separation import POSITION, TARGET

_STIFFNESS = 2.6  # 1/s; the pull for each metre from the goal, up to cruising speed
_SIGHT = 4.0  # m; a peer further off causes no swirl
_MOST_SWIRL = 2.0  # times the pull
_RIGHT, _LEFT = -1j, 1j  # multiplying by one turns a vector that way
_RIGHT_BIAS = 0.3  # the sine of the angle by which the left must be better
_COURSE_WEIGHT = 12.0  # 1/s; so large that a moving peer is passed behind


@njit(cache=True)
def _passing_side(
    here: complex, offset: complex, course: complex, wish: complex, room: Floats, clearance: float
) -> complex:
    """Right, unless left is clearly better: by a rule that gives both drones the same answer."""
    towards = offset * (1 / length(offset))
    closing = wish - course * _COURSE_WEIGHT
    side = _LEFT if dot(towards, closing * _RIGHT) > _RIGHT_BIAS * length(closing) else _RIGHT
    beside = here + offset + towards * side * clearance
    return side if room[0] <= beside.real <= room[2] and room[1] <= beside.imag <= room[3] else -side


@njit(cache=True)
def field_velocity(
    goal: complex,
    claims: Complexes,
    yielding: Bools,
    me: int,
    room: Floats,
    clearance: float,
    spacing: float,
    speed: float,
    pull_gain: complex,
    push_gain: float,
    swirl_gain: float,
    keep_right: bool,
) -> complex:
    """The pull to the goal, a push from each near peer and a swirl round each in the way, in m/s.

    Only the pull is left once drones are `spacing` apart, so goals that far apart are reached exactly.
    """
    here = claims[me, TARGET]
    pull = capped((goal - here) * _STIFFNESS, speed) * pull_gain
    heading = capped((goal - here) * 1e9, 1.0)
    push, swirl = 0j, 0j
    for peer in range(len(claims)):
        if peer == me or not yielding[peer]:  # The detour deals with those that stay put.
            continue
        offset = to_segment(here, claims[peer, POSITION], claims[peer, TARGET])
        gap = length(offset)
        if not 1e-9 < gap < _SIGHT:
            continue
        towards = offset * (1 / gap)
        push -= towards * max(0.0, (spacing - gap) / (spacing - clearance))
        ahead = dot(heading, towards)
        in_the_way = 1 - length(to_segment(here + offset, here, goal)) / spacing
        if ahead > 0 and in_the_way > 0:
            course = claims[peer, TARGET] - claims[peer, POSITION]
            side = (
                _RIGHT
                if keep_right
                else _passing_side(here, offset, course, heading * speed, room, clearance)
            )
            swirl += towards * side * (ahead * ahead * min(1.0, 2.5 * in_the_way) * (1 - gap / _SIGHT))
    velocity = pull + push * (push_gain * speed) + capped(swirl * swirl_gain, _MOST_SWIRL) * length(pull)
    return capped(velocity, speed)
