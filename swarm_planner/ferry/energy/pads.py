"""The queues for the pads, which hold a slot for every UAV in the air.

A deadline assumes the greater of the hover and cruise drains, so it never comes closer. Queues that work
therefore keep working, as long as each UAV turns home in time for its slot. They are only ever replaced by
others that work, and no UAV takes off without a slot. That is why none runs flat.
"""

import math
from collections.abc import Callable, Sequence

from swarm_planner.ferry.energy.crew import FLYING, NOBODY, Duty, Uav
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.travel import Travel

Queues = list[list[Uav]]  # for each depot, in order of landing
_SLACK = 1e-6  # s


class Pads:
    def __init__(self, equipment: Equipment, uavs: Sequence[Uav], travel: Travel) -> None:
        self._depots, self._uavs, self._travel = equipment.depots, uavs, travel
        self.places = [depot.place for depot in self._depots]
        self.pad_times = [equipment.pad_time(depot, travel.epoch) for depot in self._depots]
        self._allowed = [
            [row for row, depot in enumerate(self._depots) if depot.owner in (None, uav.id)] for uav in uavs
        ]
        self._queues: Queues = [[] for _ in self._depots]
        self._taken: list[list[float]] = [[] for _ in self._depots]  # s, until when, rising

    def count_taken(self) -> None:
        """Begin an epoch."""
        self._queues = [
            [u for u in queue if u.duty in FLYING and u.depot != NOBODY] for queue in self._queues
        ]
        self._taken = [[] for _ in self._depots]
        for uav in sorted(self._uavs, key=lambda uav: uav.since):
            if uav.duty in (Duty.LANDING, Duty.GROUNDED) and uav.depot != NOBODY:
                self._take(uav)

    def update(self) -> None:
        """Give each flying UAV its `depot` and its `slot`, as late as can be."""
        flying = [uav for uav in self._uavs if uav.duty in FLYING]
        if self._adopt(self._line_up(flying, self._expected)):
            return
        kept = [[uav for uav in queue if uav.duty in FLYING] for queue in self._queues]
        if sum(map(len, kept)) < len(flying) or not self._adopt(kept):
            # A battery or a pad has done worse than planned: the most urgent go first.
            self._adopt(self._line_up(flying, lambda uav: uav.deadline), anyway=True)

    def admit(self, spare: Uav) -> bool:
        """Find a slot for one that is about to take off, if that leaves everyone else with theirs."""
        flying = [uav for queue in self._queues for uav in queue]
        return self._adopt(self._line_up([*flying, spare], self._expected))

    def clear_to_land(self, uav: Uav) -> bool:
        """Give it a pad if one is free for it and for each UAV ahead of it."""
        queue = self._queues[uav.depot]
        if queue.index(uav) + len(self._taken[uav.depot]) >= self._depots[uav.depot].pads:
            return False
        queue.remove(uav)
        uav.since = self._travel.now
        self._take(uav)
        return True

    def nearest(self, uav: Uav, place: complex) -> int:
        return min(self._allowed[uav.id], key=lambda depot: abs(self.places[depot] - place))

    def _take(self, uav: Uav) -> None:
        self._taken[uav.depot].append(max(uav.since + self.pad_times[uav.depot], self._travel.now))

    def _expected(self, uav: Uav) -> float:
        if uav.duty == Duty.HOMEBOUND and uav.depot != NOBODY:
            return self._travel.arrival(uav, self.places[uav.depot])
        return uav.deadline

    def _line_up(self, uavs: list[Uav], landing: Callable[[Uav], float]) -> Queues:
        """From the last to land to the first, each takes the depot that lets it stay out longest."""
        if len(self._depots) == 1:
            return [sorted(uavs, key=landing)]
        queues: Queues = [[] for _ in self._depots]
        slots: list[list[float]] = [[] for _ in self._depots]
        for uav in sorted(uavs, key=landing, reverse=True):
            choices = [uav.depot] if landing(uav) < uav.deadline else self._allowed[uav.id]
            _, depot = max(
                (self._slot(uav, row, slots[row]) - self._travel.time(uav.place, self.places[row]), row)
                for row in choices
            )
            slots[depot].append(self._slot(uav, depot, slots[depot]))
            queues[depot].insert(0, uav)
        return queues

    def _slot(self, uav: Uav, depot: int, later: list[float]) -> float:
        """The latest that leaves room for the `later` slots, which fall."""
        pads = self._depots[depot].pads
        # The order to land may come up to an epoch after the slot.
        cleared = (
            later[-pads] - self.pad_times[depot] - self._travel.epoch if len(later) >= pads else math.inf
        )
        return min(uav.deadline, later[-1] if later else math.inf, cleared)

    def _adopt(self, queues: Queues, anyway: bool = False) -> bool:
        booked = []
        for depot, queue in enumerate(queues):
            slots: list[float] = []
            for uav in reversed(queue):
                slots.append(self._slot(uav, depot, slots))
                booked.append((uav, depot, slots[-1]))
            free = max(self._depots[depot].pads - len(self._taken[depot]), 0)
            waits = zip(self._taken[depot], slots[::-1][free:], strict=False)
            if not anyway and any(until > slot + _SLACK for until, slot in waits):
                return False
        arrival, places = self._travel.arrival, self.places
        if not anyway and any(arrival(uav, places[depot]) > slot + _SLACK for uav, depot, slot in booked):
            return False
        self._queues = queues
        for uav, depot, slot in booked:
            uav.depot, uav.slot = depot, slot
        return True
