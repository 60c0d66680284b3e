"""Runs that take milliseconds, and a planner that misbehaves on request."""

from pathlib import Path

import numpy as np

from swarm_planner.configure import load_settings

SMALL = ["duration=300", "mobility.users=8", "fleet.size=2", "area=[0,0,700,700]", "coverage.range=200"]

# What it does depends on the seed: `mishaps` is filled in with Python statements by seed.
_PLANNER = """
import os, time
from pathlib import Path

def first_time(name):
    mark = Path({folder!r}, name)
    return not mark.exists() and mark.write_text(str(os.getpid()))

class Mine:
    def __init__(self, mission):
        exec({mishaps!r}.get(mission.seed, ""))
        with open(Path({folder!r}, "started"), "a") as log:
            log.write(f"{{mission.seed}}\\n")

    def plan(self, observation):
        return observation.centroids
"""


def small(*overrides):
    return load_settings([], [*SMALL, *overrides])


def write_planner(folder, mishaps=None):
    (folder / "mine.py").write_text(_PLANNER.format(folder=str(folder), mishaps=mishaps or {}))
    return f"{folder / 'mine.py'}:Mine"


def started(folder):
    """The seeds of the runs that got past their mishap."""
    log = folder / "started"
    return sorted(map(int, log.read_text().split())) if log.exists() else []


def marked_process(mark):
    return mark.exists() and int(mark.read_text() or 0)


def write_trace(path, seed, seconds=200):
    """Six users on straight lines."""
    ends = np.random.default_rng(seed).uniform(0, 300, (6, 2, 2))
    rows = [
        f"u{user},{time},{x:.1f},{y:.1f}"
        for user, (first, last) in enumerate(ends)
        for time, (x, y) in zip(np.linspace(0, seconds, 11), np.linspace(first, last, 11), strict=True)
    ]
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text("\n".join(["id,time,x,y", *rows, ""]))
    return Path(path)
