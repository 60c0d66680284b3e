"""The control loop of one radio's drones. It has its own thread, so ROS cannot hold it up."""

import threading
import time
import traceback
from functools import partial

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.fleet import Fleet
from swarm_planner.crazyflie.link import CONNECTING, Link
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.flight import guidance
from swarm_planner.flight.commands import CutMotors, Land
from swarm_planner.flight.crew import Crew
from swarm_planner.flight.hazards import GROUND_CLEARANCE
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, CRUISING, Event, State
from swarm_planner.flight.swarm import REPORT_TIMEOUT, SETTLING_TIME, SwarmState
from swarm_planner.flight.telemetry import Check, Status, Telemetry

ORDERS = {"takeoff": Event.TAKE_OFF, "hold": Event.HOLD, "land": Event.LAND, "emergency": Event.EMERGENCY}

_FIRST_ANSWER = 2.0  # s in which a drone that is switched on has answered a new bridge
_BLIND_DESCENT = 4.0  # s


class Squadron:
    """Flies the drones of `fleet` that are on `radio`. Every method may be called from any thread."""

    def __init__(
        self,
        fleet: Fleet,
        radio: str,
        speed: float,
        flight: FlightSettings,
        preflight: PreflightSettings,
        mocap: MocapSettings,
    ) -> None:
        self.fleet = fleet
        self.links = {
            index: Link(drone, preflight, mocap, partial(self._sense, index))
            for index, drone in enumerate(fleet)
            if drone.radio == radio
        }
        self.failure: str | None = None  # the traceback, once the control loop has failed
        self.hearsay: dict[int, str] = {}  # the reasons that other processes give for their drones' states
        self._crew = Crew(np.array([drone.start for drone in fleet]), list(self.links), flight, speed)
        self._patience, self._allow_absent = flight.connect_timeout, preflight.allow_absent
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="control", daemon=True)

    def start(self) -> None:
        guidance.warm_up()
        self._started = time.monotonic()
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

    def fix(self, index: int) -> Telemetry | None:
        """The latest telemetry of one of our own drones, with any jump in its estimate taken out."""
        return self._crew.pilots[index].fix

    def status(self, index: int) -> tuple[State, str]:
        """A drone's state and the reason for it."""
        if index not in self.links:
            if not self._crew.swarm.heard(time.monotonic())[index]:
                return State.OFFLINE, "its bridge is silent"
            return State(self._crew.swarm.states[index]), self.hearsay.get(index, "")
        pilot = self._crew.pilots[index]
        return pilot.state, self.links[index].trouble if pilot.state is State.OFFLINE else pilot.reason

    def describe(self, index: int) -> str:
        state, reason = self.status(index)
        return f"{self.fleet[index].name} is {state}" + (f": {reason}" if reason else "")

    def checklist(self, index: int) -> tuple[Check, ...]:
        """Of one of our own drones. In the air, most checks mean nothing and are left out."""
        pilot, link = self._crew.pilots[index], self.links[index]
        if pilot.state in (State.OFFLINE, State.LOST) or (latest := link.telemetry) is None:
            return (Check("link", "fail", link.trouble),)
        if pilot.state in AIRBORNE:
            return tuple(check for check in latest.checks if check.name in ("link", "positioning"))
        return pilot.preflight.checklist

    def order(self, order: str, indices: list[int]) -> str | None:
        """Pass a service's order to those of `indices` that are ours, or say why it is refused."""
        if (refusal := self.refusal(order, indices)) is None:
            self.obey(order, indices)
        return refusal

    def refusal(self, order: str, indices: list[int]) -> str | None:
        if order == "takeoff":
            unfit = self._against_take_off(indices)
        elif order in ("hold", "resume") and not any(self.status(i)[0] in CRUISING for i in indices):
            unfit = indices
        else:
            unfit = []
        return "; ".join(map(self.describe, unfit)) or None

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
        for index, link in self.links.items():
            if (latest := link.telemetry) is None:
                # This bridge may be the successor of one that died in mid-flight.
                if link.answering or now - self._started < _FIRST_ANSWER:
                    return True
            elif now - latest.time < 2 * SETTLING_TIME or link.answering:
                state = self._crew.pilots[index].state
                if state in AIRBORNE | {State.ARMING} or Status.FLYING in latest.status:
                    return True
        return False

    def last_seen_aloft(self) -> list[int]:
        return [
            index
            for index, latest in self._telemetry().items()
            if latest is not None
            and Status.FLYING in latest.status
            and latest.position[2] > self.fleet[index].start[2] + GROUND_CLEARANCE
        ]

    def _against_take_off(self, indices: list[int]) -> list[int]:
        """All take off or none does, and none does while another drone could be anywhere."""
        swarm = self._crew.swarm
        heard = swarm.heard(time.monotonic(), 2 * REPORT_TIMEOUT)
        ready = [i for i in indices if self.status(i)[0] is State.READY]
        unfit = [i for i in indices if i not in ready and not (ready and self._may_stay_behind(i))]
        for other in sorted(set(range(len(self.fleet))) - set(indices)):
            if not ((heard[other] and swarm.located[other]) or self._may_stay_behind(other)):
                unfit.append(other)
        return unfit

    def _may_stay_behind(self, index: int) -> bool:
        now = time.monotonic()
        # A silent bridge does not make its drones absent: they may well be flying.
        state, reason = self.status(index)
        silent = self._crew.swarm.heard(now)[index] and state is State.OFFLINE and reason != CONNECTING
        return bool(self._allow_absent and silent and now - self._started > self._patience)

    def _telemetry(self) -> dict[int, Telemetry | None]:
        return {index: link.telemetry for index, link in self.links.items()}

    def _sense(self, index: int, telemetry: Telemetry) -> None:
        with self._lock:
            if (reflex := self._crew.sense(index, telemetry)) is not None:
                self.links[index].send(reflex)

    def _run(self) -> None:
        due = time.monotonic()
        while not self._closing.wait(max(0.0, due - time.monotonic())):
            due = max(due + guidance.PERIOD, time.monotonic() + guidance.PERIOD / 2)
            try:
                with self._lock:
                    for index, command in self._crew.tick(time.monotonic(), self._telemetry()).items():
                        self.links[index].send(command)
            except Exception:
                self.failure = traceback.format_exc()  # printing it here could block the loop
                self._land_blindly()

    def _land_blindly(self) -> None:
        for index, latest in self._telemetry().items():
            ground = self.fleet[index].start[2]
            if latest is not None and latest.position[2] > ground + 0.2:
                self.links[index].send(Land(ground, _BLIND_DESCENT))
