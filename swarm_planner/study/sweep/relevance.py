"""Which settings cannot change a run, so that it is not made again for each of their values.

Whatever is not listed is taken to matter. That is the safe mistake: it only costs time.
"""

from swarm_planner.study.sweep.settings import SweepSettings

_NEVER_OFFLINE = (
    *("demo", "crowds", "city", "view", "scale", "flight", "preflight", "virtual"),
    *(f"study.{name}" for name in SweepSettings.model_fields),
)
_ROTATION = ("ferry.timing", "ferry.rotation_interval", "ferry.alternate")
_IGNORED_BY = {
    "tsp": ("ferry.priority",),
    "binary": ("ferry.priority",),
    "adaptive": _ROTATION,
    "static": ("ferry.priority", *_ROTATION),
    "circular": ("ferry.priority", *_ROTATION),
    "random-waypoint": ("ferry.priority", *_ROTATION),
    "none": ("ferry.priority", *_ROTATION, "fleet", "coverage", "energy"),
}


def bears_on(key: str, planner: str | None = None) -> bool:
    """Whether the setting may change an offline run under this planner, or under any."""
    ignored = (*_NEVER_OFFLINE, *_IGNORED_BY.get(planner or "", ()))
    return key not in ignored and key.partition(".")[0] not in ignored
