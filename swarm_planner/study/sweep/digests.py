"""Fingerprints of what a run is made from, so that a stale result is never taken for a fresh one."""

import hashlib
import inspect
from functools import cache
from pathlib import Path
from weakref import WeakKeyDictionary

import numpy as np

from swarm_planner.ferry.registry import PLANNERS, planner_class
from swarm_planner.mobility.trace import Trace

_PACKAGE = Path(__file__).parents[2]
_SIMULATION = ("coverage/**/*.py", "dtn/**/*.py", "ferry/**/*.py", "mobility/**/*.py", "study/*.py")
_traces: WeakKeyDictionary[Trace, str] = WeakKeyDictionary()


@cache
def code_digest() -> str:
    """Of the simulation's source, which changes more often than the version number."""
    files = [file for pattern in _SIMULATION for file in sorted(_PACKAGE.glob(pattern))]
    return _digest(*(file.read_bytes().replace(b"\r\n", b"\n") for file in files))


def planner_digest(name: str) -> str | None:
    """Of the file that holds a user's own planner."""
    if name in PLANNERS:
        return None
    file = planner_file(name) or getattr(inspect.getmodule(planner_class(name)), "__file__", None)
    if file is None:
        return None
    if not Path(file).is_file():
        planner_class(name)  # says what is missing
    return _digest(Path(file).read_bytes())


def planner_file(name: str) -> Path | None:
    """The file of a planner that is named as `file.py:Class`."""
    home = name.rpartition(":")[0]
    return Path(home).expanduser() if home.endswith(".py") else None


def trace_digest(trace: Trace) -> str:
    """Of the movement alone: a trace may be renamed or moved."""
    if trace not in _traces:
        frame = np.array([trace.duration, *trace.area, trace.stay], np.float64)
        _traces[trace] = _digest(frame.tobytes(), *(array.tobytes() for array in trace.waypoints))
    return _traces[trace]


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[:32]
