"""Small runs whose outcome can be worked out by hand."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.configure import Assignment, resolve
from swarm_planner.mobility.trace import Trace, Waypoints, numbered

AREA = Area(0, 0, 4000, 4000)


def settings_of(**values):
    """`fleet__size=2` sets fleet.size."""
    return resolve(Assignment(key.replace("__", "."), value, "") for key, value in values.items())


def trace_of(*paths, duration=600, area=AREA, ids=None, stay=True):
    """Each path is a list of (time, x, y)."""
    waypoints = Waypoints.of([np.array(path, float) for path in paths])
    return Trace("scene", ids or numbered(len(paths)), duration, area, waypoints, stay=stay)


def standing(*places, **options):
    return trace_of(*([(0, *place)] for place in places), **options)


def wanderers(count=12, duration=600, seed=0, turn_at=None):
    """A new heading every 100 s. With `turn_at`, the same paths until then, and other ones after."""
    times = np.arange(0, duration + 100, 100)
    random = np.random.default_rng(seed)
    steps = random.normal(0, 200, (count, len(times), 2))
    if turn_at is not None:
        steps[:, times > turn_at] *= -2
    places = AREA.clip(random.uniform(1000, 3000, (count, 1, 2)) + steps.cumsum(axis=1))
    return trace_of(*(np.column_stack((times, path)) for path in places), duration=duration)
