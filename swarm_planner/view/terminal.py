"""The flight's status in a terminal: a live table, or plain lines where output is piped."""

import contextlib
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from rich.console import Console, Group
from rich.live import Live
from rich.table import Table
from rich.text import Text

from swarm_planner.console import say

LINE_PERIOD = 5.0  # s between plain lines while nothing changes


class DroneStatus(NamedTuple):
    name: str
    state: str
    reason: str
    position: Sequence[float]  # arena m
    voltage: float
    shift: str = ""  # its charge and duty, with batteries


class StatusDisplay:
    def __init__(self) -> None:
        self._console = Console()
        self._live: Live | None = None
        self._said, self._said_at = "", -math.inf

    def show(
        self, wall_time: float, stage: str, figures: str, drones: Sequence[DroneStatus], flying: bool
    ) -> None:
        # On the ground the operator may be typing, which a live table would overwrite.
        if flying and self._console.is_terminal:
            with contextlib.suppress(OSError):
                self._draw(Text(f"{wall_time:3.0f} s  {stage}\n{figures}", style="bold"), drones)
            return
        self.close()
        states = ", ".join(f"{count} {state}" for state, count in Counter(d.state for d in drones).items())
        line = f"{states}; {stage}" if flying else states
        if line != self._said or (flying and wall_time - self._said_at >= LINE_PERIOD):
            self._said, self._said_at = line, wall_time
            say(f"{wall_time:5.1f} s  {line}" + (f"; {figures}" if flying else ""))

    def close(self) -> None:
        live, self._live = self._live, None
        if live is not None:
            with contextlib.suppress(OSError):
                live.stop()

    def _draw(self, headline: Text, drones: Sequence[DroneStatus]) -> None:
        table = Table("drone", "state", "x", "y", "z", "battery", "", box=None, pad_edge=False)
        for drone in drones:
            position = (f"{value:5.2f}" for value in drone.position)
            battery = f"{drone.voltage:.2f} V {drone.shift}".rstrip()
            table.add_row(*map(Text, (drone.name, f"{drone.state:10}", *position, battery, drone.reason)))
        if self._live is None:
            self._live = Live(console=self._console, auto_refresh=False, transient=True)
            self._live.start()
        self._live.update(Group(headline, table), refresh=True)
