"""`swarm-planner warm-up`."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING

from swarm_planner.console import say

if TYPE_CHECKING:
    from swarm_planner.settings import Settings


def warm_up() -> None:
    """Compile the numerical code now, which the first run after an install would otherwise wait for."""
    from swarm_planner.settings import Settings

    settings = Settings()
    say("Compiling. This takes up to a minute the first time.")
    for name, step in (("flight", _flight), ("planners and messages", _study), ("GPS logs", _logs)):
        began = time.monotonic()
        step(settings)
        say(f"Compiled for {name} in {time.monotonic() - began:.1f} s")


def _flight(settings: Settings) -> None:
    import numpy as np

    from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
    from swarm_planner.flight import guidance

    guidance.warm_up()
    VirtualSwarm(np.zeros((1, 2)), settings.virtual, 0).advance(0.1)


def _study(settings: Settings) -> None:
    """A few minutes of mission under each planner reach all the code that a long one does."""
    from swarm_planner.configure import change
    from swarm_planner.dtn import network
    from swarm_planner.ferry.registry import PLANNERS
    from swarm_planner.study.scenario import load_scenario
    from swarm_planner.study.simulation import simulate

    network.warm_up(settings.dtn)
    for name in PLANNERS:
        simulate(*load_scenario(None, change(settings, {"duration": 200, "ferry.planner": name})))


def _logs(settings: Settings) -> None:
    import numpy as np

    from swarm_planner.mobility.cleaning import believable

    believable(np.zeros(2, np.int64), np.zeros(2), np.eye(2), 1.0)
