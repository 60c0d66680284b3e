"""The orders that the operator types. It imports no ROS."""

import contextlib
import os
import select
import sys
import termios
from collections.abc import Sequence
from typing import NamedTuple

from swarm_planner.console import say

HELP = "Type `land`, `hold`, `resume` or `fly`, and Enter. `emergency` or `!` cuts the motors."

_WORDS = {"fly": "takeoff", "stop": "land", "!": "emergency"}
_WORDS |= {word: word for word in ("land", "hold", "resume", "emergency")}
_INPUT = 0


class Order(NamedTuple):
    service: str
    drone: str = "all"


class Keyboard:
    def __init__(self, drones: Sequence[str]) -> None:
        self.is_terminal = os.isatty(_INPUT)
        self._drones = {name.lower(): name for name in drones} | {name: name for name in (*drones, "all")}
        self._typed = b""

    def forget(self) -> None:
        """Drop what has been typed so far. A script's pipe means what it says."""
        with contextlib.suppress(termios.error):
            termios.tcflush(_INPUT, termios.TCIFLUSH)

    def orders(self) -> list[Order]:
        """Those of the lines that have been ended since the last call. This never waits."""
        lines: list[bytes] = []
        with contextlib.suppress(OSError):
            # Started with no input, the process may have given that number to a socket.
            if sys.stdin is not None and select.select([_INPUT], [], [], 0)[0]:
                *lines, self._typed = (self._typed[-1024:] + os.read(_INPUT, 1024)).split(b"\n")
        return [order for line in lines if (order := self._understand(line.decode(errors="replace")))]

    def _understand(self, line: str) -> Order | None:
        words = line.split()
        if not words:
            return None
        if set(words[0]) == {"!"}:  # a hurried hand repeats the key
            words[0] = "!"
        name = " ".join(words[1:]) or "all"
        service, drone = _WORDS.get(words[0].lower()), self._drones.get(name, self._drones.get(name.lower()))
        if service and drone:
            return Order(service, drone)
        say(f"Nothing done: there is no drone {name[:40]!r}." if service else f"Nothing done. {HELP}")
        return None
