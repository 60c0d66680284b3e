"""Real crews and virtual drones, joined by links and a network that exist only in simulated time."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, field

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual.airwaves import InTransit
from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.flight.commands import Arm, Command, CutMotors, GoTo, Land, TakeOff
from swarm_planner.flight.crew import Crew
from swarm_planner.flight.guidance import PERIOD
from swarm_planner.flight.pilot import Pilot
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import Event
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.flight.telemetry import Status, Telemetry

STEP = 0.04  # s between samples of telemetry, and what a command or a report takes to arrive
STEPS_PER_PERIOD = round(PERIOD / STEP)
_STEPS_PER_REPORT = 2
_HANDSHAKE = (0.3, 2.0)  # s that connecting takes
_LOG_TIMEOUT = 1.0  # s without a link after which the firmware drops its log blocks


@dataclass
class Bridge:
    """One radio's process."""

    own: Sequence[int]
    phase: int  # the step of each period in which it steers
    crew: Crew | None = None  # None while the process is dead
    cut_off: bool = False  # from the other processes, but not from its drones
    latest: dict[int, Telemetry | None] = field(default_factory=dict)
    report: SwarmState | None = None  # the last that the others can have heard

    @property
    def reachable(self) -> bool:
        return self.crew is not None and not self.cut_off


class Rig:
    """Drones at the (N, 3) `starts`. Each of `radios` lists the drones of one bridge process."""

    def __init__(
        self,
        starts: Floats,
        radios: Sequence[Sequence[int]],
        flight: FlightSettings,
        virtual: VirtualSettings,
        speed: float,
        seed: int,
    ) -> None:
        self.world = VirtualSwarm(starts, virtual, seed)
        self.view = SwarmState.at(starts)  # what a scheduler knows
        self._crew_arguments = starts, flight, speed
        self._draws = random.Random(seed)
        self._steps = 0
        self._commands: list[InTransit[Command]] = [InTransit() for _ in starts]
        self._samples: list[InTransit[Telemetry]] = [InTransit() for _ in starts]
        self._connected_at = [0.0] * len(starts)
        self._health: list[tuple[Status, float]] = []
        self.bridges = [Bridge(own, self._draws.randrange(STEPS_PER_PERIOD)) for own in radios]
        for bridge in self.bridges:
            self.start(bridge)

    def start(self, bridge: Bridge) -> None:
        """Start a process that remembers nothing."""
        starts, flight, speed = self._crew_arguments
        bridge.crew, bridge.latest = Crew(starts, bridge.own, flight, speed), dict.fromkeys(bridge.own)
        for index in bridge.own:
            self._connected_at[index] = self.world.time + self._draws.uniform(*_HANDSHAKE)

    def pilots(self) -> dict[int, Pilot]:
        """Those that goals and orders can reach."""
        crews = [bridge.crew for bridge in self.bridges if bridge.crew and bridge.reachable]
        return {index: pilot for crew in crews for index, pilot in crew.pilots.items()}

    def order(self, order: Event, indices: Sequence[int] | None = None) -> None:
        for index, pilot in self.pilots().items():
            if indices is None or index in indices:
                pilot.order(order)

    def run_period(self) -> None:
        # These change slowly and are slow to read.
        self._health = [(Status(drone.info & 0xFF), drone.voltage) for drone in self.world.drones]
        for _ in range(STEPS_PER_PERIOD):
            self._step()
        for bridge in self.bridges:
            if bridge.report is not None:
                self.view.merge(bridge.report)

    def _step(self) -> None:
        self.world.advance(STEP)
        self._steps += 1
        now, (positions, velocities) = self.world.time, self.world.estimates
        for index, drone in enumerate(self.world.drones):
            for command in self._commands[index].arrivals(now):
                _obey(drone, command)
            link = self.world.links[index]
            if now - link.dead_since > _LOG_TIMEOUT:
                self._connected_at[index] = now + _HANDSHAKE[1] / 2
            if now >= self._connected_at[index] and not link.down.loses():
                sample = Telemetry(now, positions[index], velocities[index], *self._health[index])
                self._samples[index].put(sample, now + link.down.delay)
        for bridge in self.bridges:
            self._work(bridge, now)
        if self._steps % _STEPS_PER_REPORT == 0:
            for bridge in self.bridges:
                if bridge.crew and bridge.reachable:
                    self._report(bridge, bridge.crew, now)

    def _work(self, bridge: Bridge, now: float) -> None:
        crew = bridge.crew
        for index in bridge.own:
            for sample in self._samples[index].arrivals(now):
                if crew is not None:
                    bridge.latest[index] = sample
                    self._send(index, crew.sense(index, sample), now)
        if crew is None or self._steps % STEPS_PER_PERIOD != bridge.phase:
            return
        for other in self.bridges:
            if other is not bridge and other.report is not None and not bridge.cut_off:
                crew.swarm.merge(other.report)
        for index, command in crew.tick(now, bridge.latest).items():
            self._send(index, command, now)

    def _report(self, bridge: Bridge, crew: Crew, now: float) -> None:
        crew.observe(now, bridge.latest)
        bridge.report = crew.swarm.copy()
        bridge.report.reported[:] = -math.inf
        bridge.report.reported[bridge.own] = now

    def _send(self, index: int, command: Command | None, now: float) -> None:
        path = self.world.links[index].up
        if command is not None and not path.loses():
            self._commands[index].put(command, now + path.delay)


def _obey(drone: VirtualDrone, command: Command) -> None:
    match command:
        case GoTo(x, y, z, duration):
            drone.go_to(x, y, z, duration)
        case TakeOff(height, duration):
            drone.takeoff(height, duration)
        case Land(height, duration):
            drone.land(height, duration)
        case Arm():
            drone.arm()
        case CutMotors():
            drone.emergency_stop()
