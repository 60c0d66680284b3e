"""What waits to be sent to one drone. Only the newest of each kind is kept."""

import math
import threading
import time

from swarm_planner.crazyflie.mocap import Fix
from swarm_planner.crazyflie.traffic_budget import ECHO_PERIOD, MOCAP_PERIOD
from swarm_planner.flight.commands import Command, CutMotors

SHELF_LIFE = 0.3  # s; a late move or pose is worse than none


class Echo:
    """A request to measure the round trip."""


class Outbox:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._command: Command | None = None
        self._fix: Fix | None = None
        self._commanded = self._fix_due = self._echo_due = -math.inf
        self._closed = False

    def put(self, item: Command | Fix) -> None:
        with self._changed:
            if isinstance(item, Fix):
                self._fix = item
            elif not isinstance(self._command, CutMotors):
                self._command, self._commanded = item, time.monotonic()
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify()

    def take(self) -> Command | Fix | Echo | None:
        """Wait for the most urgent thing that is due; None once closed."""
        with self._changed:
            while not self._closed:
                now = time.monotonic()
                command, self._command = self._command, None
                if command and (isinstance(command, CutMotors) or now - self._commanded < SHELF_LIFE):
                    return command
                if now >= self._echo_due:
                    self._echo_due = now + ECHO_PERIOD
                    return Echo()
                if self._fix and now >= self._fix_due:
                    fix, self._fix, self._fix_due = self._fix, None, now + MOCAP_PERIOD
                    if now - fix.time < SHELF_LIFE:
                        return fix
                self._changed.wait(min(self._echo_due, self._fix_due if self._fix else math.inf) - now)
        return None
