"""Runs the demo from start to end: take off when all is ready, and land when the time is up."""

import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from std_msgs.msg import String

from swarm_planner.console import report_failure, say
from swarm_planner.errors import RunError
from swarm_planner.flight.hazards import GROUND_CLEARANCE
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, RECENT, MissionNode
from swarm_planner.nodes.clearance import Clearance
from swarm_planner.nodes.keyboard import HELP, Keyboard, Order
from swarm_planner.nodes.narrator import Narrator
from swarm_planner.nodes.order_desk import OrderDesk

PERIOD = 0.2  # s
KEYBOARD_PERIOD = 0.04  # s
REMINDER_DELAY = 2.0  # s for which a drone is ready and not on call before the operator is told
START_TIMEOUT = 120.0  # s for the other nodes to come up; a first run compiles code
READY_TIMEOUT = 5.0  # s, beyond the estimator's time, for a virtual drone to pass its checks
IDLE_TIMEOUT = 10.0  # s on the ground after an early landing, in which the operator may take off again
LOST_TIMEOUT = 10.0  # s after which a silent drone is no longer waited for
LONGEST_HOVER = 600.0  # s that a battery lasts, for which a real drone's bridge is kept trying


class DemoDirector(MissionNode):
    def __init__(self) -> None:
        super().__init__("demo_director")
        self._desk, self._keyboard = OrderDesk(self), Keyboard(self.setup.names)
        self._stopping = False
        self._missing = {
            "rotation": "centroids; is anyone publishing users?",
            "mission": "the mission monitor",
        }
        self._narrator = Narrator(self.setup.names)
        self._clearance = None if self.setup.is_virtual else Clearance(self._keyboard)
        self._waiting_since = np.full(len(self.setup.fleet), np.inf)  # ready, but not on call
        self._awaited: set[int] = set()  # lost in the air, as the operator has been told
        recalled: tuple[float, bool] = self.ledger.recall() or (0.0, False)
        self._air_time, self._cruised = recalled
        self._began = self._last_tick = self._last_airborne = time.monotonic()
        self._all_fit_at = self._bridges_up_at = self._began
        self.watch_swarm()
        self.listen(DiagnosticStatus, "rotation", lambda _: self._arrived("rotation"), LATCHED)
        self.listen(DiagnosticStatus, "mission", lambda _: self._arrived("mission"))
        self.listen(DiagnosticArray, "/diagnostics", self._narrator.hear, RECENT)
        self.listen(String, "all/relay", lambda order: self._note(order.data.partition(" ")[0]), 16)
        self._keyboard.forget()
        self.create_timer(PERIOD, self._tick)
        self.create_timer(KEYBOARD_PERIOD, self._read_keyboard)

    def wind_down(self) -> bool:
        """The emergency stop stays in reach until the drones are down."""
        self._stopping = True
        return self.drones_are_down()

    def _read_keyboard(self) -> None:
        for order in self._keyboard.orders():
            self._note(order.service)
            if order.service != "takeoff" or self._air_time:
                self._desk.obey(order)
            elif order.drone != "all":
                say("Nothing done: the first take-off is of the whole fleet.")
            elif self._clearance:
                self._clearance.give(time.monotonic())
        self._desk.keep_up()

    def _note(self, order: str) -> None:
        """Once the operator has stopped drones, even virtual ones wait for the word."""
        if order in ("land", "emergency", "stand_down"):
            self._clearance = self._clearance or Clearance(self._keyboard)
            self._clearance.cancel()

    def _arrived(self, topic: str) -> None:
        self._missing.pop(topic, None)

    def _tick(self) -> None:
        if self._stopping:
            return
        now = time.monotonic()
        elapsed, self._last_tick = now - self._last_tick, now
        if (self.swarm.airborne & (now - self.swarm.measured < LOST_TIMEOUT)).any():
            if not self._air_time:
                say(HELP)
            self._last_airborne = now
            self._air_time += elapsed
            self._cruised |= bool(self.swarm.on_duty(now).any())
            self.ledger.keep((self._air_time, self._cruised))
            if self._time_is_up():
                self._desk.send(Order("land"))
            elif self.settings.energy.enabled:
                self._remind(now)
        elif not self._air_time:
            self._prepare(now)
        elif now - self._last_airborne > self._idle_timeout() and not self._awaits_a_lost_drone(now):
            self._conclude()

    def _awaits_a_lost_drone(self, now: float) -> bool:
        """Only a running bridge can land it when its link comes back."""
        if self.setup.is_virtual:
            return False
        aloft = self.swarm.airborne & (
            self.swarm.positions[:, 2] > self.setup.starts[:, 2] + GROUND_CLEARANCE
        )
        lost = set(np.flatnonzero(aloft & (now - self.swarm.measured < LONGEST_HOVER)).tolist())
        for index in sorted(lost - self._awaited):
            name = self.setup.names[index]
            say(f"{name} may still be in the air, and lands once its link is back. Ctrl-C gives it up.")
        self._awaited = lost
        return bool(lost)

    def _idle_timeout(self) -> float:
        if self._time_is_up():
            return 1.0
        return IDLE_TIMEOUT + (self.settings.virtual.swap_time or 0.0) * bool(self.swarm.on_call.any())

    def _remind(self, now: float) -> None:
        waiting = (self.swarm.states == State.READY) & ~self.swarm.on_call
        waiting &= (self.swarm.states == State.FLYING).any()
        self._waiting_since = np.where(waiting, np.minimum(self._waiting_since, now), np.inf)
        due = np.isfinite(self._waiting_since) & (now - self._waiting_since > REMINDER_DELAY)
        self._waiting_since[due] = -np.inf
        for index in np.flatnonzero(due):
            say(f"{self.setup.names[index]} stays down until you type `fly`, and may then rise at any time.")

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
                self._desk.send(Order("takeoff"), tell=self._clearance is not None)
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

    def _trouble_of(self, index: int) -> str:
        name = self.setup.names[index]
        return self._narrator.latest.get(name, f"{name} is {State(self.swarm.states[index])}")

    def _fail(self, text: str) -> None:
        self.exit_status = report_failure(RunError(text))
