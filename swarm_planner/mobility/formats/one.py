"""The ONE's movement format: a line of bounds, then `time id x y` at a fixed step."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from swarm_planner.area import Area
from swarm_planner.mobility.fixes import Fixes, number_users
from swarm_planner.mobility.formats.numbers import mark_of_text, parse_column, parse_words, require_near
from swarm_planner.mobility.formats.source import Source, gather
from swarm_planner.mobility.logs import trace_of_log
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace


def read_one(source: Source, name: str, settings: TraceSettings) -> Trace:
    mark = mark_of_text(source, settings.decimal)
    statements = source.statements()
    line, text = next(statements)
    bounds = parse_words(source, line, text.split(), mark)
    if len(bounds) not in (6, 8) or (bounds[0:6:2] > bounds[1:6:2]).any():
        raise source.error(
            line, "the header must be `minTime maxTime minX maxX minY maxY`, each pair rising."
        )
    begin, end, x_min, x_max, y_min, y_max = map(float, bounds[:6])
    when, who, *axes = gather(source, ["time", "id", "x", "y"], _rows(source, statements))
    if not who.blocks:
        raise source.error(line, "there are no positions under the header.")
    times = parse_column(when, mark)
    if (outside := (times < begin - 1e-6) | (times > end + 1e-6)).any():
        raise when.error(outside.argmax(), f"is outside the header's {begin:.10g} to {end:.10g}.")
    points = np.column_stack([require_near(axis, parse_column(axis, mark)) for axis in axes])
    fixes = Fixes(source.path, *number_users(who), times, points, who.lines)
    last = times == times.max()
    if times.max() < end:
        # Writers stop a step short of maxTime. The ONE leaves its nodes standing from then on.
        held = replace(fixes.only(last), times=np.full(last.sum(), end))
        fixes = Fixes.join(source.path, [fixes, held])
    # A simulator's jumps are meant, so no fix counts as wild.
    trace = trace_of_log(fixes, name, settings.model_copy(update={"max_speed": None}), start=begin)
    boxed = x_min < x_max and y_min < y_max
    return replace(trace, area=Area(x_min, y_min, x_max, y_max)) if boxed else trace


def _rows(source: Source, statements: Iterator[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    width = None
    for line, text in statements:
        words = text.split()
        width = width or (5 if len(words) == 5 else 4)
        if len(words) != width:
            wanted = "time id x y" + " z" * (width == 5)
            raise source.error(line, f"expected `{wanted}`, but there are {len(words)} fields.")
        yield line, words[:4]
