"""Which fixes of a log cannot be true."""

import numpy as np
from numba import njit

from swarm_planner.arrays import Bools, Floats, Ints

_NOISE = 50.0  # m that two good fixes may be apart at the same instant
_LOOK_BACK = 32  # fixes; the longest burst of wild ones that is bridged
_JUMP_COST = 16.0  # fixes that a user must stay for, before a jump is believed
_TIE = 1e-6  # worth of a fix, for each e-fold of distance
_DETOUR = 1.5  # path length over straight distance
_SPIKE_REACH, _SPIKE_SPEED, _SPIKE_RATIO = 500.0, 10.0, 5.0  # m, m/s, and times the movement around it
_RARE = 0.05  # of all fixes


def too_fast(times: Floats, points: Floats, max_speed: float) -> Bools:
    """(N - 1,) whether each step between (N, 2) `points` is impossible."""
    return np.hypot(*np.diff(points, axis=0).T) > _NOISE + max_speed * np.diff(times)


def believable(users: Ints, times: Floats, points: Floats, max_speed: float) -> Bools:
    """(N,) for each user, the most fixes that one traveller could have made, each at its own time.

    Fixes are sorted by user and time. Comparing neighbours would not tell which of two is the wild one.
    """
    doubts = (too_fast(times, points, max_speed) | (np.diff(times) == 0)) & (np.diff(users) == 0)
    kept = np.ones(len(users), dtype=bool)
    middle = np.median(points, axis=0)
    for user in np.unique(users[1:][doubts]):
        own = slice(*np.searchsorted(users, [user, user + 1]))
        kept[own] = _best_chain(times[own], points[own] - middle, max_speed)
    return kept


def on_the_way(users: Ints, times: Floats, points: Floats, kept: Bools) -> Bools:
    """(N,) the fixes between kept ones that make no detour: fast travel rather than an error."""
    good = np.flatnonzero(kept)
    bridges = np.flatnonzero((np.diff(good) > 1) & (np.diff(users[good]) == 0))
    result = np.zeros(len(kept), dtype=bool)
    for first, last in zip(good[bridges], good[bridges + 1], strict=True):
        length = np.hypot(*np.diff(points[first : last + 1], axis=0).T).sum()
        direct = length <= _DETOUR * np.hypot(*(points[last] - points[first]))
        result[first + 1 : last] = direct and np.diff(times[first : last + 1]).all()
    return result


def spikes(users: Ints, times: Floats, points: Floats) -> Bools:
    """(N,) lone fixes that are a long dash out and straight back, by a user who is slow on either side.

    Between sparse fixes, a speed limit alone lets errors of many kilometres through.
    """
    same_user = np.diff(users) == 0
    steps = np.hypot(*np.diff(points, axis=0).T) * same_user
    speeds = np.pad(steps / np.where(same_user, np.diff(times), 1), 1)
    reach, dash = np.minimum(steps[:-1], steps[1:]), np.minimum(speeds[1:-2], speeds[2:-1])
    result = np.zeros(len(users), dtype=bool)
    result[1:-1] = (
        reach > np.maximum(_SPIKE_REACH, _SPIKE_RATIO * np.hypot(*(points[2:] - points[:-2]).T))
    ) & (dash > np.maximum(_SPIKE_SPEED, _SPIKE_RATIO * np.maximum(speeds[:-3], speeds[3:])))
    return result


def strays(values: Floats, least: float) -> Bools:
    """(N,) the rare ones of (N, D) `values` that lie far from all the rest, and at least `least` away."""
    away = np.abs(values - np.median(values, axis=0)).max(axis=1)
    far = away > max(least, 30 * np.percentile(away, 75, method="lower"))
    return far & (far.sum() <= max(1, _RARE * len(values)))


@njit(cache=True)
def _best_chain(times: Floats, points: Floats, max_speed: float) -> Bools:
    """Of equally long chains, the one that strays least from its own path and from (0, 0)."""
    count = len(times)
    scores, before = np.zeros(count), np.full(count, -1)
    best = earlier = -1  # ends of the best chain so far, and of the best that ends before this instant
    for fix in range(count):
        if fix and times[fix] > times[fix - 1]:
            earlier = best
        if earlier >= 0 and scores[earlier] > _JUMP_COST:
            scores[fix], before[fix] = scores[earlier] - _JUMP_COST, earlier
        for other in range(max(0, fix - _LOOK_BACK), fix):
            step = np.hypot(points[fix, 0] - points[other, 0], points[fix, 1] - points[other, 1])
            wait = times[fix] - times[other]
            if wait > 0 and step <= _NOISE + max_speed * wait:
                score = scores[other] - _TIE * np.log1p(step)
                if score > scores[fix]:
                    scores[fix], before[fix] = score, other
        scores[fix] += 1 - 0.01 * _TIE * np.log1p(np.hypot(points[fix, 0], points[fix, 1]))
        if best < 0 or scores[fix] > scores[best]:
            best = fix
    kept = np.zeros(count, dtype=np.bool_)
    while best >= 0:
        kept[best] = True
        best = before[best]
    return kept
