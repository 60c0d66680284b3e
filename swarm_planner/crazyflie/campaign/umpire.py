"""Judges a mission by what really happened, whatever the drones and their pilots believed."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from swarm_planner.crazyflie.campaign.plan import Plan
from swarm_planner.crazyflie.campaign.rig import Rig
from swarm_planner.crazyflie.virtual import faults as f
from swarm_planner.flight.settings import FlightSettings

FAILURES = ("collisions", "exits", "unforced_falls", "left_in_the_air")
_ON_THE_PAD = 0.15  # m


@dataclass(frozen=True)
class Outcome:
    plan: Plan
    counts: Counter[str]
    endings: Counter[str]  # why flights ended
    closest_approach: float  # m sideways, between two drones in the air
    closest_landing: float  # m sideways, from a drone that has come down to one on the floor
    closest_to_a_wall: float  # m; negative outside
    distance: float  # m flown, by all drones
    duration: float  # s

    @property
    def failures(self) -> list[str]:
        return [name for name in FAILURES if self.counts[name]]


class Umpire:
    def __init__(self, plan: Plan, rig: Rig, flight: FlightSettings) -> None:
        self._plan, self._rig, self._flight = plan, rig, flight
        self._airborne = rig.world.airborne
        self._positions = rig.world.positions
        self._distance, self._closest_landing = 0.0, math.inf
        self._counts: Counter[str] = Counter()
        self._endings: Counter[str] = Counter()

    def watch(self) -> None:
        """Call once in each period."""
        world = self._rig.world
        positions, airborne = world.positions, world.airborne
        self._distance += float(np.hypot(*(positions - self._positions)[:, :2].T).sum())
        for index in np.flatnonzero(self._airborne & ~airborne).tolist():
            others = [
                row[:2] for other, row in enumerate(positions) if other != index and not airborne[other]
            ]
            gaps = [math.dist(positions[index, :2], other) for other in others]
            self._closest_landing = min([self._closest_landing, *gaps])
            self._note_ending(index, math.dist(positions[index], self._plan.starts[index]))
        self._positions, self._airborne = positions, airborne

    def stranded(self) -> list[int]:
        """The drones that are in the air, although a bridge could bring them down."""
        return [i for i in np.flatnonzero(self._airborne).tolist() if i not in self._beyond_reach()]

    def outcome(self) -> Outcome:
        world, counts, arena = self._rig.world, self._counts, self._flight.arena
        low, high = world.extremes
        to_walls = np.minimum(low[:, :2] - arena.low, arena.high - high[:, :2]).min(axis=1)
        counts["collisions"] = world.record.contacts
        counts["exits"] = int(((to_walls < 0) | (high[:, 2] > self._flight.ceiling)).sum())
        counts["left_in_the_air"] = len(self.stranded())
        counts["hovering_beyond_reach"] = int(self._airborne.sum()) - counts["left_in_the_air"]
        flights = Counter(event.drone for event in world.record.events if event.kind == "takeoff")
        counts["flights"] = flights.total()
        counts["second_flights"] = sum(count > 1 for count in flights.values())
        counts["spares_launched"] = int(self._plan.relief_at is not None and len(low) - 1 in flights)
        for event in world.record.events:
            if event.kind == "fall":
                counts["forced_falls" if self._is_doomed(event.drone) else "unforced_falls"] += 1
        return Outcome(
            plan=self._plan,
            counts=counts,
            endings=self._endings,
            closest_approach=world.record.closest_approach,
            closest_landing=self._closest_landing,
            closest_to_a_wall=float(to_walls.min()),
            distance=self._distance,
            duration=world.time,
        )

    def _note_ending(self, index: int, from_the_pad: float) -> None:
        crew = next(bridge.crew for bridge in self._rig.bridges if index in bridge.own)
        cause = crew and crew.pilots[index].ended_by
        self._endings[cause.value if cause else "came down unseen"] += 1
        if index == 0 and self._plan.relief_at is not None and from_the_pad < _ON_THE_PAD:
            self._counts["pad_landings"] += 1

    def _beyond_reach(self) -> set[int]:
        """Drones whose bridge, or whose link for commands, is dead for good."""
        killed = [each for each in self._plan.ground_faults if each.kind == "bridge_killed"]
        lost = {each.drone for each in killed if each.duration == math.inf}
        lost = {index for radio in self._plan.radios if lost.intersection(radio) for index in radio}
        for fault in self._plan.faults:
            if isinstance(fault, f.DeadLink) and fault.duration is None:
                radio = next(radio for radio in self._plan.radios if fault.index in radio)
                # A new bridge cannot connect to a drone whose replies are lost.
                if fault.direction != "telemetry" or any(each.drone in radio for each in killed):
                    lost.add(fault.index or 0)
        return lost

    def _is_doomed(self, index: int) -> bool:
        """Whether it was turned over, or stopped by the operator, or ran flat where nobody could land it."""
        kinds: set[str] = {fault.kind for fault in self._plan.faults if fault.index == index}
        kinds |= {fault.kind for fault in self._plan.ground_faults if fault.drone == index}
        ran_flat = "low_battery" in kinds and index in self._beyond_reach()
        return ran_flat or bool(kinds & {"tumble", "emergency_stop"})
