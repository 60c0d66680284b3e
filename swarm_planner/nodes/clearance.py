"""The operator's word, without which no real drone takes off."""

import contextlib
import math
import os
import select
import termios

from swarm_planner.console import say

VALID_FOR = 3.0  # s; any later, someone may have walked in among the drones
_INPUT = 0


class Clearance:
    def __init__(self) -> None:
        self._asked = False
        self._given_at = -math.inf
        self._typed = b""

    def withdraw(self, *, quietly: bool) -> None:
        """The drones are not ready, so whatever has been said no longer counts."""
        if self._asked and not quietly:
            say("The drones are no longer ready.")
        self._asked, self._given_at, self._typed = False, -math.inf, b""

    def is_given(self, now: float) -> bool:
        """Call over and over while the drones are ready."""
        if not self._asked:
            self._asked = True
            with contextlib.suppress(termios.error):  # a script's pipe means what it says
                termios.tcflush(_INPUT, termios.TCIFLUSH)
            say("The drones are ready. Type `fly` and press Enter, or call the service all/takeoff.")
        with contextlib.suppress(OSError):
            if select.select([_INPUT], [], [], 0)[0]:
                *lines, self._typed = (self._typed + os.read(_INPUT, 1024))[-1024:].split(b"\n")
                if lines and lines[-1].strip().lower() == b"fly":
                    self._given_at = now
        return now - self._given_at < VALID_FOR
