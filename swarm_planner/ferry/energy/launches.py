"""Which spares take off, and when."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from swarm_planner.ferry.energy.crew import NOBODY, Duty, Post, Uav
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.pads import Pads
from swarm_planner.ferry.energy.travel import Travel

LEAD = 4  # epochs by which a relief is meant to be early


class _Call(NamedTuple):
    leaving: float  # s, when the holder has to
    flight: float  # s from the take-off of its relief
    post: Post


class Launches:
    def __init__(self, equipment: Equipment, uavs: Sequence[Uav], pads: Pads, travel: Travel) -> None:
        self._depots, self._uavs, self._pads, self._travel = equipment.depots, uavs, pads, travel

    def send(self, posts: Sequence[Post]) -> None:
        """Give a `relief` to each post whose turn has come, as far as spares and pads allow."""
        spares = [uav for uav in self._uavs if uav.duty == Duty.PARKED and not uav.retired]
        if not spares:
            return
        starts = {spare.place for spare in spares}
        calls = [self._call(post, starts) for post in posts if post.relief is None]
        gap, now = self._gap(posts), self._travel.now
        launched = Counter[int]()
        for turn, (leaving, flight, post) in _staggered(calls, gap):
            if turn > now or not spares:
                return
            spare = max(spares, key=lambda uav: (-uav.balks, self._stay(uav, post), -uav.since))
            gain = math.inf if post.holder is None else spare.deadline - post.holder.slot
            depot = self._pads.nearest(spare, spare.place)
            if (
                gain > (0.0 if leaving - flight <= now else gap)
                and (self._stay(spare, post) > 0 or spare.charge > 0.9)
                and launched[depot] < self._depots[depot].pads
                and self._pads.admit(spare)
            ):
                spares.remove(spare)
                launched[depot] += 1
                post.relief, spare.duty, spare.since = spare, Duty.OUTBOUND, now

    def _call(self, post: Post, starts: set[complex]) -> _Call:
        """For the worse of where the post is and where it is going."""
        if post.holder is None:
            return _Call(-math.inf, 0.0, post)
        travel, home = self._travel, self._pads.places[post.holder.depot]
        trips = [
            (min(travel.time(start, place) for start in starts), travel.time(place, home))
            for place in (post.place, post.goal)
        ]
        out, back = max(trips, key=sum)
        return _Call(post.holder.slot - back, out + travel.climb_time + LEAD * travel.epoch, post)

    def _stay(self, spare: Uav, post: Post) -> float:
        """How long it could hold the post, s."""
        home = self._pads.places[self._pads.nearest(spare, post.goal)]
        return spare.deadline - self._travel.arrival(spare, post.goal) - self._travel.time(post.goal, home)

    def _gap(self, posts: Sequence[Post]) -> float:
        """The time between reliefs that the spares can keep up: each relief ties one up for a while."""
        travel, pads = self._travel, self._pads
        tied = [
            2 * travel.time(post.place, pads.places[holder.depot]) + pads.pad_times[holder.depot]
            for post in posts
            if (holder := post.holder)
        ]
        working = sum(
            not uav.retired and (uav.duty != Duty.GROUNDED or uav.depot != NOBODY) for uav in self._uavs
        )
        if not tied:
            return 0.0
        return (sum(tied) / len(tied) + travel.climb_time + 2 * travel.epoch) / max(working - len(posts), 1)


def _staggered(calls: list[_Call], gap: float) -> list[tuple[float, _Call]]:
    """When to take off for each, the earliest first, so that holders leave at least `gap` apart."""
    turns, leaving = [], math.inf
    for call in sorted(calls, key=lambda call: (call.leaving, call.post.id), reverse=True):
        leaving = min(call.leaving, leaving - gap)
        turns.append((leaving - call.flight, call))
    return sorted(reversed(turns), key=lambda turn: turn[0])
