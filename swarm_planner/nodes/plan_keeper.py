"""Keeps the latest good plan, whatever the planner does, and changes planner. It imports no ROS."""

import time
from collections.abc import Callable

from swarm_planner.errors import InputError
from swarm_planner.flight.situation import Situation
from swarm_planner.nodes.planner_process import Fault, Plan, PlannerProcess, Ready
from swarm_planner.nodes.setup import Setup

SLOW = 2.0  # s for one plan, after which the operator is told
HUNG = 20.0  # s for one plan, after which the planner is started again
GRACE = 5.0  # s for which the last plan stands while the planner fails


class PlanKeeper:
    """No method waits for the planner. `wake` is called, from another thread, when `collect` has work."""

    def __init__(self, setup: Setup, name: str, wake: Callable[[], None] = lambda: None) -> None:
        self.name = name  # of the planner that is flying
        self.needs_centroids = True
        self.has_started = False
        self.trouble = ""  # what is wrong with it now
        self._setup, self._wake = setup, wake
        self._flying: PlannerProcess | None = None
        self._next: PlannerProcess | None = PlannerProcess(setup, name, wake)
        self._plan: Plan | None = None
        self._failing_since: float | None = None

    @property
    def plan(self) -> Plan | None:
        failed = self._failing_since is not None and time.monotonic() - self._failing_since > GRACE
        return None if failed else self._plan

    @property
    def wanted(self) -> str:
        return self._next.name if self._next else self.name

    def change(self, name: str) -> None:
        """The present planner flies on until the new one is ready."""
        if name != self.wanted:
            if self._next:
                self._next.close()
            is_flying = name == self.name and self._flying is not None
            self._next = None if is_flying else PlannerProcess(self._setup, name, self._wake)

    def ask(self, situation: Situation) -> None:
        """Ask for a plan, unless the last is still owed."""
        if self._flying is None:
            self._next = self._next or PlannerProcess(self._setup, self.name, self._wake)
        elif self._flying.waited is None:
            self._flying.ask(situation)

    def forget(self) -> None:
        """Drop the plan and any failure to make it, as their grounds have gone."""
        self._plan, self._failing_since, self.trouble = None, None, ""

    def collect(self) -> str:
        """Take in the answers that have come, and return what the operator should be told, if anything."""
        return self._collect_start() or self._collect_plan()

    def close(self) -> None:
        for process in (self._flying, self._next):
            if process:
                process.close()

    def _collect_start(self) -> str:
        process = self._next
        if process is None or (answer := process.take()) is None:
            return ""
        self._next = None
        if isinstance(answer, Fault):
            process.close()
            if not self.has_started:
                raise InputError(answer.text)
            return answer.text
        assert isinstance(answer, Ready)
        if self._flying:
            self._flying.close()
        self._flying, self.name, self.needs_centroids = process, process.name, answer.needs_centroids
        self.has_started = True
        if self._plan:
            self._plan = self._plan._replace(rotation=None)
        return ""

    def _collect_plan(self) -> str:
        if self._flying is None:
            return self.trouble
        answer, waited = self._flying.take(), self._flying.waited or 0.0
        if waited > HUNG:
            answer = Fault(f"The planner {self.name} gave no plan in {HUNG:g} s.", fatal=True)
        if isinstance(answer, Plan):
            self._plan, self._failing_since, self.trouble = answer, None, ""
        elif isinstance(answer, Fault):
            self._failing_since, self.trouble = self._failing_since or time.monotonic(), answer.text
            if answer.fatal:
                self._flying.close()
                self._flying = None
        elif waited > SLOW and not self.trouble:
            return f"The planner {self.name} has been at one plan for {waited:.0f} s."
        return self.trouble
