"""Runs the demo from start to end: take off when all is ready, and land when the time is up."""

import time

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.client import Client
from rclpy.task import Future
from std_srvs.srv import Trigger

from swarm_planner.console import report_failure, say
from swarm_planner.errors import RunError
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, RECENT, MissionNode
from swarm_planner.nodes.clearance import Clearance
from swarm_planner.nodes.narrator import Narrator

PERIOD = 0.2  # s
START_TIMEOUT = 120.0  # s for the other nodes to come up; a first run compiles code
READY_TIMEOUT = 5.0  # s, beyond the estimator's time, for a virtual drone to pass its checks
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
        self._narrator = Narrator(self.setup.names)
        self._clearance = None if all(drone.is_virtual for drone in self.setup.fleet) else Clearance()
        recalled: tuple[float, bool] = self.ledger.recall() or (0.0, False)
        self._air_time, self._cruised = recalled
        self._began = self._last_tick = self._last_airborne = self._last_call = time.monotonic()
        self._all_fit_at = self._bridges_up_at = self._began
        self.watch_swarm()
        self.listen(DiagnosticStatus, "rotation", lambda _: self._arrived("rotation"), LATCHED)
        self.listen(DiagnosticStatus, "mission", lambda _: self._arrived("mission"))
        self.listen(DiagnosticArray, "/diagnostics", self._narrator.hear, RECENT)
        self.create_timer(PERIOD, self._tick)

    def _arrived(self, topic: str) -> None:
        self._missing.pop(topic, None)

    def _tick(self) -> None:
        now = time.monotonic()
        elapsed, self._last_tick = now - self._last_tick, now
        if (self.swarm.airborne & (now - self.swarm.measured < LOST_TIMEOUT)).any():
            self._last_airborne = now
            self._air_time += elapsed
            self._cruised |= bool(self.swarm.on_duty(now).any())
            self.ledger.keep((self._air_time, self._cruised))
            if self._time_is_up():
                self._call(self._land)
        elif not self._air_time:
            self._prepare(now)
        elif now - self._last_airborne > (1.0 if self._time_is_up() else IDLE_TIMEOUT):
            self._conclude()

    def _prepare(self, now: float) -> None:
        states, preflight = self.swarm.states, self.settings.preflight
        if not self.swarm.heard(now).all():
            self._bridges_up_at = now
        ready = (states == State.READY) & self.swarm.heard(now)
        waited = now - self._bridges_up_at > self.settings.flight.connect_timeout
        absent = (states == State.OFFLINE) & (preflight.allow_absent and waited)
        unfit = self.swarm.located & ~ready & ~absent
        # An operator can mend a real drone, and has been told how.
        if not unfit.any() or self._clearance:
            self._all_fit_at = now
        if now - self._all_fit_at > preflight.estimator_timeout + READY_TIMEOUT:
            self._fail(f"No take-off: {self._trouble_of(int(unfit.argmax()))}.")
        elif self._missing and now - self._began > START_TIMEOUT:
            self._fail(f"No take-off: still waiting for {next(iter(self._missing.values()))}.")
        elif ready.any() and (ready | absent).all() and not self._missing:
            if self._clearance is None or self._clearance.is_given(now):
                self._call(self._take_off)
        elif self._clearance:
            self._clearance.withdraw(quietly=bool((states == State.ARMING).any()))

    def _conclude(self) -> None:
        failed = self.swarm.airborne | (self.swarm.states == State.CUT)
        if failed.any():
            self._fail(f"The flight ended badly: {self._trouble_of(int(failed.argmax()))}.")
        elif not self._cruised and not self._time_is_up():
            self._fail("No drone finished its take-off.")
        else:
            self.exit_status = 0

    def _time_is_up(self) -> bool:
        return self.settings.scale.to_mission_time(self._air_time) >= self.settings.duration

    def _call(self, client: Client) -> None:
        if time.monotonic() - self._last_call > 1.0 and client.service_is_ready():
            self._last_call = time.monotonic()
            client.call_async(Trigger.Request()).add_done_callback(self._pass_on_refusal)

    def _pass_on_refusal(self, call: Future) -> None:
        answer = call.result()
        if self._clearance and answer is not None and not answer.success:
            say(f"Refused: {answer.message}.")

    def _trouble_of(self, index: int) -> str:
        name = self.setup.names[index]
        return self._narrator.latest.get(name, f"{name} is {State(self.swarm.states[index])}")

    def _fail(self, text: str) -> None:
        self.exit_status = report_failure(RunError(text))
