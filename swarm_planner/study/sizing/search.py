"""Finds the fewest UAVs on post, then the fewest spares for them, then the fewest pads."""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

from swarm_planner.study.report.metrics import POSTS_HELD
from swarm_planner.study.sizing.goals import Goals, Kit, Trial
from swarm_planner.study.sizing.trials import Trials

VACANCY = 0.01  # of the time, by which saving on spares and pads may leave posts emptier
_AMPLE = 1.3  # times the fewest spares that could do
_CONFIRMATIONS = 2  # sizes in a row that must fail below the answer, as more UAVs are not always better


class Sizing(NamedTuple):
    answer: Trial | None  # None if no fleet within the limit meets the goals
    by_size: list[Trial]  # each number of posts that was tried, rising, with ample spares and pads


def fewest(works: Callable[[int], bool], least: int, most: int, confirmations: int = 1) -> int | None:
    """The smallest number from `least` to `most` that `works`, by doubling the step and then halving it."""
    low, high = least - 1, least
    while not works(high):
        if high >= most:
            return None
        low, high = high, min(2 * high - least + 1, most)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle) else (middle, high)
    while smaller := [number for number in range(max(high - confirmations, least), high) if works(number)]:
        high = smaller[0]
    return high


def size_fleet(trials: Trials, goals: Goals, limit: int, attempt: Callable[[Kit], Trial]) -> Sizing:
    attempt, batteries = functools.cache(attempt), trials.settings.energy.enabled
    by_size: dict[int, Trial] = {}

    def enough(posts: int) -> bool:
        spares = math.ceil(_AMPLE * trials.least(posts)[0]) + 1 if batteries else 0
        by_size[posts] = attempt(Kit(posts, spares))
        return not goals.missed(by_size[posts])

    posts = fewest(enough, 1, limit, _CONFIRMATIONS)
    answer = None if posts is None else by_size[posts]
    if answer is not None and batteries:
        answer = _trim(trials, goals, answer, attempt)
    return Sizing(answer, [by_size[size] for size in sorted(by_size)])


def _trim(trials: Trials, goals: Goals, ample: Trial, attempt: Callable[[Kit], Trial]) -> Trial:
    def will_do(kit: Kit) -> bool:
        trial = attempt(kit)
        return (
            not goals.missed(trial) and trial.means[POSTS_HELD].mean >= ample.means[POSTS_HELD].mean - VACANCY
        )

    posts, (least_spares, least_pads) = ample.kit.posts, trials.least(ample.kit.posts)
    spares = fewest(lambda spares: will_do(Kit(posts, spares)), least_spares, ample.kit.spares)
    kit = Kit(posts, ample.kit.spares if spares is None else spares)
    most = kit.posts + kit.spares
    start = next((n for n in range(1, most) if trials.count_pads(kit._replace(pads=n)) >= least_pads), most)
    pads = fewest(lambda pads: will_do(kit._replace(pads=pads)), start, most)
    return attempt(kit._replace(pads=pads))
