"""BonnMotion: a line of `t x y` waypoints for each node, and the scenario's bounds in NAME.params."""

import re

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.mobility.formats.numbers import mark_of_text, parse_words
from swarm_planner.mobility.formats.scenario import Parameters, require_path, trace_of_paths
from swarm_planner.mobility.formats.source import Source
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace, numbered

_PARAMETER = re.compile(r"(\w+)\s*=\s*(.*)")


def read_bonnmotion(source: Source, name: str, settings: TraceSettings) -> Trace:
    parameters = Parameters.read(source.path.with_name(f"{name}.params"), _PARAMETER)
    marked = re.match(r"\s*#\s*3D", source.text, re.IGNORECASE) or parameters.text("J") == "3D"
    # DisasterArea's fourth field is a status.
    width = 4 if marked or parameters.text("model") == "DisasterArea" else 3
    mark = mark_of_text(source, settings.decimal)
    paths = []
    for line, text in source.statements():
        paths.append(_path(source, line, parse_words(source, line, text.split(), mark), width))
        source.limit_users(len(paths), line)
    nodes = parameters.number("nn")
    if nodes is not None and nodes != len(paths):
        cause = f"there are {len(paths)} nodes, but {name}.params says nn={nodes:g}. Is the file whole?"
        raise source.error(None, cause)
    return trace_of_paths(name, numbered(len(paths)), paths, parameters)


def _path(source: Source, line: int, values: Floats, width: int) -> Floats:
    """(K, 3) time, x and y."""
    fits_four = width == 3 and len(values) % 4 == 0 and (np.diff(values[::4]) >= 0).all()
    hint = " If waypoints have four fields, make the first line #3D." if fits_four else ""
    if len(values) % width:
        raise source.error(line, f"{len(values)} numbers do not make whole waypoints of {width}.{hint}")
    path = values.reshape(-1, width)[:, :3]
    if (back := np.diff(path[:, 0]) < 0).any():
        before, after = path[back.argmax() :][:2, 0]
        raise source.error(line, f"time goes back from {before:.10g} to {after:.10g}.{hint}")
    require_path(source, line, path)
    return path
