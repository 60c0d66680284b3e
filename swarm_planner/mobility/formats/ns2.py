"""ns-2 movement files: where each node starts, and timed `setdest` orders."""

import math
import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.mobility.formats.numbers import mark_of_text, parse_words
from swarm_planner.mobility.formats.scenario import Parameters, require_path, trace_of_paths
from swarm_planner.mobility.formats.source import Source, quoted
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace

_PARAMETER = re.compile(r"set\s+val\((\w+)\)\s+(.*)")
_ORDER = re.compile(
    r"""(?:\$ns_?\s+at\s+(?P<time>\S+)\s+["{\u201c]\s*)?\\?\$node_?\((?P<node>\d{1,9})\)\s+"""
    r"""(?:setdest|set\s+(?P<axis>[XYZ])_)\s+(?P<values>[^"}\u201d;]+)(?(time)["}\u201d])\s*(?:;\s*(?:\#.*)?)?"""
)
_MOVES = re.compile(r"setdest|\b[XYZ]_|^\$ns_?\s+at\s+\S*$")
_OTHER_TCL = re.compile(r"set\s|puts\s|\$god_?\s.|\$ns_?\s.+[\"}]$|\$node_?\(\d+\)\s+(?!set\b)\w")


class _Order(NamedTuple):
    time: float  # s; -inf for where a node starts
    line: int
    axis: int | None  # to jump along; None for setdest
    values: list[float]


def read_ns2(source: Source, name: str, settings: TraceSettings) -> Trace:
    mark = mark_of_text(source, settings.decimal)
    orders: dict[int, list[_Order]] = defaultdict(list)
    for line, text in source.statements():
        if match := _ORDER.fullmatch(text):
            orders[int(match["node"])].append(_parse_order(source, line, match, mark))
            source.limit_users(len(orders), line)
        elif _MOVES.search(text) or not _OTHER_TCL.match(text):
            raise source.error(line, f"{quoted(text)} is not an ns-2 `set X_` or `setdest` command.")
    if not orders:
        raise source.error(None, "no node is given a position.")
    nodes = sorted(orders)
    paths = [_follow(source, node, sorted(orders[node], key=lambda order: order[:2])) for node in nodes]
    parameters = Parameters.read(source.path.with_name(f"{name}.ns_params"), _PARAMETER)
    return trace_of_paths(name, tuple(map(str, nodes)), paths, parameters)


def _parse_order(source: Source, line: int, match: re.Match[str], mark: str) -> _Order:
    time, *values = parse_words(source, line, [match["time"] or "0", *match["values"].split()], mark).tolist()
    if time < 0:
        raise source.error(line, "the time is negative.")
    if match["axis"] and len(values) != 1:
        raise source.error(line, f"`set {match['axis']}_` takes one number.")
    if not match["axis"] and (len(values) not in (3, 4) or values[-1] < 0):
        raise source.error(line, "`setdest` takes x, y, perhaps z, and a speed that is not negative.")
    require_path(source, line, np.array([[time, *values]]))
    if match["axis"]:
        return _Order(time if match["time"] else -math.inf, line, "XYZ".index(match["axis"]), values)
    return _Order(time, line, None, values)


def _follow(source: Source, node: int, orders: list[_Order]) -> Floats:
    """(K, 3) time, x and y of a node that drops each order for the next."""
    here = [math.nan, math.nan, 0.0]
    rows: list[list[float]] = []
    for order, following in zip(orders, [*(order.time for order in orders[1:]), math.inf], strict=True):
        now = max(order.time, 0.0)
        placed = not math.isnan(here[0] + here[1])
        if placed:
            rows.append([now, *here[:2]])
        if order.axis is not None:
            here[order.axis] = order.values[0]
        elif not placed:
            break
        elif (speed := order.values[-1]) > 0:
            goal = [*order.values[:-1], here[2]][:3]
            needed = math.dist(here, goal) / speed
            share = 1.0 if now + needed <= following else (following - now) / needed
            here = [old + share * (new - old) for old, new in zip(here, goal, strict=True)]
            now = min(now + needed, following)
        if not math.isnan(here[0] + here[1]):
            rows.append([now, *here[:2]])
    if not rows:
        raise source.error(order.line, f"node {node} has no `set X_` and `set Y_` to start from.")
    path = np.array(rows)
    require_path(source, order.line, path)
    return path[np.concatenate([[True], np.diff(path, axis=0).any(axis=1)])]
