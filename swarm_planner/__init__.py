"""UAV swarms that give cell coverage and ferry delay-tolerant messages.

The names in `__all__` are the public API. The modules behind them may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swarm_planner.coverage.tracker import ClusterTracker
    from swarm_planner.errors import InputError
    from swarm_planner.ferry.planner import Mission, Observation, Planner

__all__ = ["ClusterTracker", "InputError", "Mission", "Observation", "Planner"]

# Loaded on first use, so that a bridge does not wait for the solvers' imports.
_HOMES = {
    "ClusterTracker": "coverage.tracker",
    "InputError": "errors",
    "Mission": "ferry.planner",
    "Observation": "ferry.planner",
    "Planner": "ferry.planner",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
