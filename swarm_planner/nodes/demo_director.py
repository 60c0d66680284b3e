"""Runs the demo from start to end: take off when all is ready, and land when the time is up."""

import contextlib
import select
import sys
import time
from urllib.parse import urlparse

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.client import Client
from std_srvs.srv import Trigger

from swarm_planner.console import report_failure, say
from swarm_planner.errors import RunError
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, RECENT, MissionNode
from swarm_planner.study.run_folder import write_whole

PERIOD = 0.2  # s
START_TIMEOUT = 120.0  # s for the other nodes to come up; a first run compiles code
READY_TIMEOUT = 10.0  # s for a connected drone to pass its checks
IDLE_TIMEOUT = 10.0  # s on the ground after an early landing, in which the operator may take off again
LOST_TIMEOUT = 10.0  # s after which a silent drone is no longer waited for


class DemoDirector(MissionNode):
    def __init__(self) -> None:
        super().__init__("demo_director")
        self._take_off: Client = self.create_client(Trigger, "all/takeoff")
        self._land: Client = self.create_client(Trigger, "all/land")
        self._missing = {
            "rotation": "centroids; is anyone publishing users?",
            "mission": "the mission monitor",
        }
        self._troubles: dict[str, str] = {}
        self._cleared = all(
            urlparse(drone.uri).hostname in ("127.0.0.1", "localhost") for drone in self.setup.fleet
        )
        self._asked = False
        out = self.path("out")
        self._ledger = out / ".air_time" if out else None  # lets a restarted director keep the time
        self._air_time = self._recall()
        self._began = self._last_tick = self._last_airborne = self._all_fit_at = self._last_call = (
            time.monotonic()
        )
        self.watch_swarm()
        self.listen(DiagnosticStatus, "rotation", lambda _: self._arrived("rotation"), LATCHED)
        self.listen(DiagnosticStatus, "mission", lambda _: self._arrived("mission"))
        self.listen(DiagnosticArray, "/diagnostics", self._note_troubles, RECENT)
        self.create_timer(PERIOD, self._tick)

    def _arrived(self, topic: str) -> None:
        self._missing.pop(topic, None)

    def _note_troubles(self, report: DiagnosticArray) -> None:
        self._troubles |= {
            status.name: status.message for status in report.status if status.name in self.setup.names
        }

    def _tick(self) -> None:
        now = time.monotonic()
        elapsed, self._last_tick = now - self._last_tick, now
        if (self.swarm.airborne & (now - self.swarm.measured < LOST_TIMEOUT)).any():
            self._last_airborne = now
            self._air_time += elapsed
            self._remember()
            if self._time_is_up():
                self._call(self._land)
        elif not self._air_time:
            self._prepare(now)
        elif now - self._last_airborne > (1.0 if self._time_is_up() else IDLE_TIMEOUT):
            self._conclude()

    def _prepare(self, now: float) -> None:
        unfit = np.isin(self.swarm.states, (State.GROUNDED, State.CUT))
        ready = (self.swarm.states == State.READY) & self.swarm.heard(now)
        if not unfit.any():
            self._all_fit_at = now
        if now - self._all_fit_at > READY_TIMEOUT:
            self._fail(f"No take-off: {self._trouble_of(int(unfit.argmax()))}.")
        elif self._missing and now - self._began > START_TIMEOUT:
            self._fail(f"No take-off: still waiting for {next(iter(self._missing.values()))}.")
        elif ready.all() and not self._missing and self._is_cleared():
            self._call(self._take_off)

    def _is_cleared(self) -> bool:
        """Real drones wait for the operator, who may also call `all/takeoff` directly."""
        if not self._cleared and not self._asked:
            self._asked = True
            say("All drones are ready. Type `fly` and press Enter, or call the service all/takeoff.")
        with contextlib.suppress(OSError, ValueError):
            if not self._cleared and select.select([sys.stdin], [], [], 0)[0]:
                self._cleared = sys.stdin.readline().strip().lower() == "fly"
        return self._cleared

    def _conclude(self) -> None:
        failed = self.swarm.airborne | (self.swarm.states == State.CUT)
        if failed.any():
            self._fail(f"The flight ended badly: {self._trouble_of(int(failed.argmax()))}.")
        else:
            self.exit_status = 0

    def _time_is_up(self) -> bool:
        return self.settings.scale.to_mission_time(self._air_time) >= self.settings.duration

    def _call(self, client: Client) -> None:
        if time.monotonic() - self._last_call > 1.0 and client.service_is_ready():
            self._last_call = time.monotonic()
            client.call_async(Trigger.Request())

    def _trouble_of(self, index: int) -> str:
        name = self.setup.names[index]
        return self._troubles.get(name, f"{name} is {State(self.swarm.states[index])}")

    def _fail(self, text: str) -> None:
        self.exit_status = report_failure(RunError(text))

    def _recall(self) -> float:
        try:
            return float(self._ledger.read_text()) if self._ledger else 0.0
        except (OSError, ValueError):
            return 0.0

    def _remember(self) -> None:
        if self._ledger:
            with contextlib.suppress(OSError):
                write_whole(self._ledger, f"{self._air_time:.3f}")

    def finish(self) -> None:
        if self._ledger:
            self._ledger.unlink(missing_ok=True)
