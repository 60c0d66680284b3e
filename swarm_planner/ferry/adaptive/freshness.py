"""How recent everyone's news of everyone else is, worked out from contacts alone."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import allocating_entry, inner
from swarm_planner.ferry.adaptive.roster import new_rows

SOURCES = 64  # a sample stands for all users, so that nothing here grows with users times users


class Freshness:
    """Nodes are the M users and then the N UAVs. News is in whole ticks, whose sums no CPU rounds."""

    def __init__(self, tick: float, random: np.random.Generator) -> None:
        self.news: Ints = np.zeros((0, SOURCES), np.int32)  # (nodes, K) when it last heard from each source
        self.collected: Floats = np.zeros(0)  # (nodes,) s, when its group last had a UAV in it
        self.groups: Ints = np.zeros(0, np.int64)  # (nodes,) the lowest node that each is connected to
        self._sources: Ints = np.full(SOURCES, -1)  # (K,) a user's row
        self._users = 0
        self._tick, self._random = tick, random

    def regroup(self, time: float, previous: Ints, users: int) -> None:
        """Follow a change of nodes: `previous` is the (nodes,) row that each had before, or -1."""
        known = previous >= 0
        news, collected = np.zeros((len(previous), SOURCES), self.news.dtype), np.full(len(previous), time)
        news[:] = self.news.min(axis=0) if len(self.news) else 0  # a newcomer knows the least
        news[known], collected[known] = self.news[previous[known]], self.collected[previous[known]]
        sources = new_rows(previous, len(self.news))[self._sources]
        repeats = np.setdiff1d(np.arange(SOURCES), np.unique(sources, return_index=True)[1])
        sources[repeats] = -1
        vacant = np.flatnonzero(sources < 0)
        unused = self._random.permutation(np.setdiff1d(np.arange(users), sources))
        sources[vacant] = np.resize(np.append(unused, self._random.permutation(users)), len(vacant))
        self.news, self.collected, self._sources, self._users = news, collected, sources, users

    def update(self, time: float, pairs: Ints) -> None:
        """Spread news through the (C, 2) `pairs` of nodes that have been in contact since the last call."""
        now = min(round(time / self._tick), 2**31 - 1)
        self.groups = _spread(self.news, self.collected, self._sources, self._users, time, now, pairs)


@allocating_entry
def _spread(
    news: Ints, collected: Floats, sources: Ints, users: int, time: float, now: int, pairs: Ints
) -> Ints:
    groups = np.arange(len(news))
    for pair in range(len(pairs)):
        if pairs[pair, 0] >= 0 and pairs[pair, 1] >= 0:
            a, b = _root(groups, pairs[pair, 0]), _root(groups, pairs[pair, 1])
            groups[max(a, b)] = min(a, b)
    for source in range(len(sources)):
        news[sources[source], source] = now
    attended = np.zeros(len(news), np.bool_)
    for node in range(len(news)):
        group = groups[node] = groups[groups[node]]
        attended[group] |= node >= users
        if group != node:
            for source in range(len(sources)):
                news[group, source] = max(news[group, source], news[node, source])
    for node in range(len(news)):
        group = groups[node]
        if attended[group]:
            collected[node] = time
        if group != node:
            for source in range(len(sources)):
                news[node, source] = news[group, source]
    return groups


@inner
def _root(groups: Ints, node: int) -> int:
    while groups[node] != node:
        groups[node] = groups[groups[node]]
        node = groups[node]
    return node
