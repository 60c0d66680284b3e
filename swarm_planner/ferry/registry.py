"""Planners by name. Every process checks names, so a planner is imported only when it is made."""

from __future__ import annotations

import difflib
import pkgutil
from typing import TYPE_CHECKING

from swarm_planner.errors import InputError

if TYPE_CHECKING:
    from swarm_planner.ferry.planner import Mission, Planner

PLANNERS = {
    "tsp": "swarm_planner.ferry.tsp:TspPlanner",
    "binary": "swarm_planner.ferry.binary:BinaryPlanner",
    "static": "swarm_planner.ferry.rotation:StaticPlanner",
}


def check_planner_name(name: str) -> str:
    """Return `name`, or refuse it and suggest the nearest."""
    if name in PLANNERS:
        return name
    nearest = difflib.get_close_matches(name.lower(), PLANNERS, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    raise InputError(f"there is no planner {name!r}: {hint}The planners are {', '.join(PLANNERS)}")


def make_planner(mission: Mission) -> Planner:
    """A new planner of the kind that `mission.ferry.planner` names."""
    return pkgutil.resolve_name(PLANNERS[check_planner_name(mission.ferry.planner)])(mission)
