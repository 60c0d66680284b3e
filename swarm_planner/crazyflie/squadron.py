"""The control loop of one radio's drones. It has its own thread, so ROS cannot hold it up."""

import logging
import threading
import time

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.fleet import Fleet
from swarm_planner.crazyflie.link import Link
from swarm_planner.flight import guidance
from swarm_planner.flight.commands import CutMotors, Land
from swarm_planner.flight.crew import Crew
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, CRUISING, Event, State
from swarm_planner.flight.swarm import SETTLING_TIME, SwarmState
from swarm_planner.flight.telemetry import Telemetry

_log = logging.getLogger(__name__)


class Squadron:
    """Flies the drones of `fleet` that are on `radio`. Every method may be called from any thread."""

    def __init__(self, fleet: Fleet, radio: str, settings: FlightSettings, speed: float) -> None:
        self.fleet = fleet
        self.links = {index: Link(drone) for index, drone in enumerate(fleet) if drone.radio == radio}
        self._crew = Crew(np.array([drone.start for drone in fleet]), list(self.links), settings, speed)
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="control", daemon=True)

    def start(self) -> None:
        guidance.warm_up()
        for link in self.links.values():
            link.start()
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()
        for link in self.links.values():
            link.close()

    def snapshot(self) -> SwarmState:
        with self._lock:
            self._crew.observe(time.monotonic(), self._telemetry())
            return self._crew.swarm.copy()

    def hear(self, report: SwarmState) -> None:
        """Take in what another process says of its drones."""
        report.reported[list(self.links)] = -np.inf
        with self._lock:
            self._crew.swarm.merge(report)

    def set_goal(self, index: int, goal: Floats) -> None:
        with self._lock:
            self._crew.pilots[index].set_goal(goal, time.monotonic())

    def status(self, index: int) -> tuple[State, str]:
        """A drone's state and the reason for it; the reason is known only for our own."""
        if index not in self.links:
            swarm = self._crew.swarm
            if not swarm.heard(time.monotonic())[index]:
                return State.OFFLINE, "its bridge is silent"
            return State(swarm.states[index]), ""
        pilot = self._crew.pilots[index]
        return pilot.state, self.links[index].trouble if pilot.state is State.OFFLINE else pilot.reason

    def describe(self, index: int) -> str:
        state, reason = self.status(index)
        return f"{self.fleet[index].name} is {state}" + (f": {reason}" if reason else "")

    def order(self, order: str, indices: list[int]) -> str | None:
        """Pass a service's order to those of `indices` that are ours, or say why it is refused."""
        if refusal := self._refusal(order, indices):
            return refusal
        self.obey(order, indices)
        return None

    def obey(self, order: str, indices: list[int]) -> None:
        own = [index for index in indices if index in self.links]
        if order == "emergency":
            # Ahead of the lock and of the next period.
            for index in own:
                self.links[index].send(CutMotors())
        with self._lock:
            for index in own:
                pilot = self._crew.pilots[index]
                pilot.resume() if order == "resume" else pilot.order(ORDERS[order])

    def may_be_flying(self) -> bool:
        """Whether leaving now could leave a drone in the air that we can still bring down."""
        now = time.monotonic()
        for index, latest in self._telemetry().items():
            recent = latest is not None and now - latest.time < 2 * SETTLING_TIME
            if recent and self._crew.pilots[index].state in AIRBORNE | {State.ARMING}:
                return True
        return False

    def _refusal(self, order: str, indices: list[int]) -> str | None:
        if order == "takeoff":
            # Every drone's place must be known, and all take off or none does.
            everyone = range(len(self.fleet))
            unfit = [i for i in everyone if self.status(i)[0] is State.OFFLINE and i not in indices]
            unfit += [i for i in indices if self.status(i)[0] is not State.READY]
        elif order in ("hold", "resume"):
            unfit = [] if any(self.status(i)[0] in CRUISING for i in indices) else indices
        else:
            unfit = []
        return "; ".join(map(self.describe, unfit)) or None

    def _telemetry(self) -> dict[int, Telemetry | None]:
        return {index: link.telemetry for index, link in self.links.items()}

    def _run(self) -> None:
        due = time.monotonic()
        while not self._closing.wait(max(0.0, due - time.monotonic())):
            due = max(due + guidance.PERIOD, time.monotonic() + guidance.PERIOD / 2)
            try:
                with self._lock:
                    commands = self._crew.tick(time.monotonic(), self._telemetry())
            except Exception:
                _log.exception("The control loop failed, so its drones land where they are")
                self._land_blindly()
                continue
            for index, command in commands.items():
                self.links[index].send(command)

    def _land_blindly(self) -> None:
        for index, latest in self._telemetry().items():
            ground = self.fleet[index].start[2]
            if latest is not None and latest.position[2] > ground + 0.2:
                self.links[index].send(Land(ground, 2.0))


ORDERS = {"takeoff": Event.TAKE_OFF, "hold": Event.HOLD, "land": Event.LAND, "emergency": Event.EMERGENCY}
