"""Warnings that never wait for the terminal.

ROS's logger holds Python's global lock while it writes, so a paused terminal or a full pipe would freeze
every thread of a bridge.
"""

import contextlib
import os
import queue
import threading
import time
from functools import cache

from swarm_planner.nodes.base import GuardedNode

_REPEAT_TIME = 5.0  # s


def tell(line: str) -> None:
    """Write to the standard error, or drop the line if too many are waiting."""
    with contextlib.suppress(queue.Full):
        _waiting_lines().put_nowait(line)


@cache
def _waiting_lines() -> "queue.Queue[str]":
    lines: queue.Queue[str] = queue.Queue(100)

    def write_all() -> None:
        while line := lines.get():
            with contextlib.suppress(OSError):
                os.write(2, f"{line}\n".encode(errors="replace"))

    threading.Thread(target=write_all, name="warnings", daemon=True).start()
    return lines


class UnblockedNode(GuardedNode):
    _warned_at = -_REPEAT_TIME

    def warn(self, text: str) -> None:
        if time.monotonic() - self._warned_at >= _REPEAT_TIME:
            self._warned_at = time.monotonic()
            tell(f"{self.get_fully_qualified_name()}: {text}")
