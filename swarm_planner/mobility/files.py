"""Traces from files."""

from pathlib import Path

import numpy as np

from swarm_planner.area import Area
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace, Waypoints, numbered
from swarm_planner.textfile import read_text


def read_trace(path: Path, settings: TraceSettings | None = None) -> Trace:
    name = path.name.removesuffix(".gz").removesuffix(".movements")
    lines = read_text(path, max_bytes=10**9).strip().split("\n")
    waypoints = Waypoints.of([np.array(line.split(), dtype=float).reshape(-1, 3) for line in lines])
    params = dict(
        line.split("=") for line in read_text(path.with_name(f"{name}.params"), max_bytes=10**6).splitlines()
    )
    area = Area(0.0, 0.0, float(params["x"]), float(params["y"]))
    return Trace(name, numbered(len(lines)), float(params["duration"]), area, waypoints)
