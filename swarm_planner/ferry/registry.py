"""Planners by name. Every process checks names, so a planner is imported only when it is made."""

from __future__ import annotations

import difflib
import pkgutil
from collections.abc import Callable
from typing import TYPE_CHECKING

from swarm_planner.errors import InputError
from swarm_planner.ferry import custom

if TYPE_CHECKING:
    from swarm_planner.ferry.planner import Mission, Planner
    from swarm_planner.ferry.settings import FerrySettings

PLANNERS = {
    "tsp": "swarm_planner.ferry.tsp:TspPlanner",
    "binary": "swarm_planner.ferry.binary:BinaryPlanner",
    "adaptive": "swarm_planner.ferry.adaptive.planner:AdaptivePlanner",
    "static": "swarm_planner.ferry.rotation:StaticPlanner",
    "circular": "swarm_planner.ferry.baselines:CircularPlanner",
    "random-waypoint": "swarm_planner.ferry.baselines:RandomWaypointPlanner",
    "none": "swarm_planner.ferry.baselines:NoPlanner",
}
ROTATING = ("tsp", "binary")
# A run need not stop at every epoch to tell these who met whom.
IGNORE_CONTACTS = ("tsp", "binary", "static", "circular", "random-waypoint", "none")


def check_planner_name(name: str) -> str:
    """Return `name`, or refuse it and suggest the nearest. Of an import path only the form is checked."""
    home, _, attribute = name.rpartition(":")
    is_home = home.endswith(".py") or all(part.isidentifier() for part in home.split("."))
    if name in PLANNERS or (is_home and attribute.isidentifier()):
        return name
    nearest = difflib.get_close_matches(name.lower(), PLANNERS, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    raise InputError(
        f"there is no planner {name!r}: {hint}The planners are {', '.join(PLANNERS)}, "
        "and your own as module:Class or file.py:Class"
    )


def planner_class(name: str) -> Callable[[Mission], Planner]:
    """Import a planner. This runs the file or module of a user's own."""
    if check_planner_name(name) in PLANNERS:
        return pkgutil.resolve_name(PLANNERS[name])
    return custom.load_class(name)


def describe_fault(name: str, error: BaseException) -> str:
    """What the planner `name` raised, and where, on one line."""
    return custom.describe(error, PLANNERS.get(name, name).rpartition(":")[0])


def count_fleets(ferry: FerrySettings) -> int:
    """2 where the halves of the fleet rotate in turns, or else 1."""
    return 2 if ferry.planner in ROTATING and ferry.alternate else 1


def make_planner(mission: Mission) -> Planner:
    """A new planner of the kind that `mission.ferry.planner` names."""
    name = mission.ferry.planner
    kind = planner_class(name)
    if count_fleets(mission.ferry) == 2:
        return pkgutil.resolve_name("swarm_planner.ferry.alternating:AlternatingPlanner")(mission, kind)
    if name in PLANNERS:
        return kind(mission)
    try:
        planner = kind(mission)
    except (Exception, SystemExit) as error:
        raise InputError(
            f"The planner {name} cannot be made from its one argument, a Mission: "
            f"{describe_fault(name, error)}."
        ) from error
    if not callable(getattr(planner, "plan", None)):
        raise InputError(f"The planner {name} has no method plan(observation).")
    return planner
