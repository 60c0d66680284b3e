"""Which spares take off, and when."""

import math
from collections import Counter
from collections.abc import Sequence

from swarm_planner.ferry.energy.crew import NOBODY, Duty, Post, Uav
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.pads import Pads
from swarm_planner.ferry.energy.travel import Travel

LEAD = 4  # epochs by which a relief is meant to be early


class Launches:
    def __init__(self, equipment: Equipment, uavs: Sequence[Uav], pads: Pads, travel: Travel) -> None:
        self._depots, self._uavs, self._pads, self._travel = equipment.depots, uavs, pads, travel

    def send(self, posts: Sequence[Post]) -> None:
        """Give a `relief` to each post whose turn has come, as far as spares and pads allow."""
        spares = [uav for uav in self._uavs if uav.duty == Duty.PARKED and not uav.retired]
        if not spares:
            return
        starts = {spare.place for spare in spares}
        wanting = sorted(
            ((self._last_call(post, starts), post) for post in posts if post.relief is None),
            key=lambda pair: pair[0],
        )
        gap, now = self._gap(posts), self._travel.now
        launched = Counter[int]()
        for turn, (last_call, post) in zip(_staggered([c for c, _ in wanting], gap), wanting, strict=True):
            if turn > now or not spares:
                return
            spare = max(spares, key=lambda uav: (self._stay(uav, post), -uav.since))
            gain = math.inf if post.holder is None else spare.deadline - post.holder.slot
            depot = self._pads.nearest(spare, spare.place)
            if (
                gain > (0.0 if last_call <= now else gap)
                and (self._stay(spare, post) > 0 or spare.charge > 0.9)
                and launched[depot] < self._depots[depot].pads
                and self._pads.admit(spare)
            ):
                spares.remove(spare)
                launched[depot] += 1
                post.relief, spare.duty, spare.since = spare, Duty.OUTBOUND, now

    def _last_call(self, post: Post, starts: set[complex]) -> float:
        """The latest take-off that relieves the post in time, whether it stays or reaches its goal."""
        if post.holder is None:
            return -math.inf
        travel, home = self._travel, self._pads.places[post.holder.depot]
        trips = max(
            min(abs(place - start) for start in starts) + abs(place - home)
            for place in (post.place, post.goal)
        )
        return post.holder.slot - trips / travel.speed - travel.climb_time - LEAD * travel.epoch

    def _stay(self, spare: Uav, post: Post) -> float:
        """How long it could hold the post, s."""
        home = self._pads.places[self._pads.nearest(spare, post.goal)]
        return spare.deadline - self._travel.arrival(spare, post.goal) - self._travel.time(post.goal, home)

    def _gap(self, posts: Sequence[Post]) -> float:
        """The time between take-offs that the spares can keep up: each relief ties one up for a while."""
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


def _staggered(last_calls: list[float], gap: float) -> list[float]:
    """The rising `last_calls`, each brought forward to at least `gap` before the next."""
    turns = list(last_calls)
    for index in reversed(range(len(turns) - 1)):
        turns[index] = min(turns[index], turns[index + 1] - gap)
    return turns
