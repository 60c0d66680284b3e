"""Starts and ends scripted faults at their ticks."""

import heapq
import itertools
import math
import random
from collections.abc import Sequence
from typing import Any

from swarm_planner.crazyflie.virtual import faults as f
from swarm_planner.crazyflie.virtual.airwaves import Airwaves, Path
from swarm_planner.crazyflie.virtual.record import Event, Record
from swarm_planner.crazyflie.virtual.state import RATE
from swarm_planner.errors import InputError


def require_drones(faults: Sequence[f.Fault], count: int) -> None:
    """Refuse a fault on a drone that is not among the `count`."""
    for fault in faults:
        if (fault.index or 0) >= count:
            raise InputError(
                f"virtual.faults names {fault.drone}, but the last drone is cf{count}."
                " Name another, or raise fleet.size."
            )


class Script:
    """Acts on `state`, an (N,) array of `state.DRONE`, and on the drones' `links`."""

    def __init__(self, state: Any, record: Record, seed: int) -> None:
        draws = random.Random(seed)
        self.links = [Airwaves(Path(draws), Path(draws)) for _ in state]
        self._state, self._record = state, record
        self._cues: list[tuple[int, int, bool, f.Fault]] = []  # tick, order, whether it starts, fault
        self._order = itertools.count()
        self._active: list[list[f.Fault]] = [[] for _ in state]

    @property
    def next_tick(self) -> float:
        return self._cues[0][0] if self._cues else math.inf

    def add(self, fault: f.Fault, origin: int) -> None:
        """Schedule a fault whose time counts from tick `origin`."""
        require_drones([fault], len(self._state))
        start = origin + round((fault.at or 0) * RATE)
        heapq.heappush(self._cues, (start, next(self._order), True, fault))
        if duration := getattr(fault, "duration", None):
            heapq.heappush(self._cues, (start + round(duration * RATE), next(self._order), False, fault))

    def play(self, now: int) -> None:
        """Act on every cue up to tick `now`."""
        while self.next_tick <= now:
            _, _, starts, fault = heapq.heappop(self._cues)
            for index in range(len(self._state)) if fault.index is None else [fault.index]:
                if starts:
                    self._active[index].append(fault)
                    self._record.events.append(Event(now / RATE, index, "fault", fault.kind))
                else:
                    self._active[index].remove(fault)
                self._strike(self._state[index], fault, starts)
                self._sum_up(index, now)

    @staticmethod
    def _strike(row: Any, fault: f.Fault, starts: bool) -> None:
        match fault:
            case f.Jump(offset=offset):
                row["offset"] += [each if starts else -each for each in offset]
            case f.LowBattery(charge=charge):
                row["charge"] = charge
            case f.Tumble():
                row["tumbled"] = True

    def _sum_up(self, index: int, now: int) -> None:
        """Faults that overlap add up, and the end of one leaves the others in force."""
        row, link = self._state[index], self.links[index]
        row["wind"] = row["drift"] = row["sag"] = row["stuck"] = 0
        link.up.loss = link.down.loss = link.up.delay = link.down.delay = 0.0
        for fault in self._active[index]:
            match fault:
                case f.PacketLoss(share=share):
                    for path in (link.up, link.down):
                        path.loss += (1 - path.loss) * share
                case f.Delay(seconds=seconds):
                    link.up.delay = link.down.delay = link.up.delay + seconds
                case f.DeadLink(direction=direction):
                    link.up.loss = link.up.loss if direction == "telemetry" else 1.0
                    link.down.loss = link.down.loss if direction == "commands" else 1.0
                case f.Drift(velocity=velocity):
                    row["drift"] += velocity
                case f.Gust(velocity=velocity):
                    row["wind"] += velocity
                case f.BatterySag(volts=volts):
                    row["sag"] += volts
                case f.StuckTakeOff():
                    row["stuck"] = True
        dead = link.up.loss == link.down.loss == 1
        link.dead_since = min(link.dead_since, now / RATE) if dead else math.inf
