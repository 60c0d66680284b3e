"""CSV and its kin: one fix to a row, under a header."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from operator import itemgetter

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.mobility.fixes import Fixes, count_of, number_users
from swarm_planner.mobility.formats.headings import METRES, Header, find_header
from swarm_planner.mobility.formats.numbers import MISSING, decimal_mark, parse_column
from swarm_planner.mobility.formats.source import Column, Source, gather
from swarm_planner.mobility.formats.times import SECONDS, is_numeric, parse_dates, parse_numeric_times
from swarm_planner.mobility.settings import TraceSettings

_SUMMARIES = frozenset({"total", "totals", "grand total", "sum", "summe", "gesamt", "average", "mean"})


def read_table(source: Source, settings: TraceSettings) -> Fixes:
    header = find_header(source, settings.columns)
    who, when, east, north, *dates = gather(source, list(header.columns), _rows(source, header))
    if not who.blocks:
        raise source.error(header.line, "there are no rows under the header.")
    notes: list[str] = []
    numeric = is_numeric(when)
    degrees = "latitude" in header.columns
    mark = _mark(header, [east, north], [when] * numeric, settings)
    if numeric:
        unit = header.unit("time")
        times = parse_numeric_times(
            when, mark, settings.time_unit or (unit if unit in SECONDS else None), notes
        )
    else:
        times = parse_dates(_with_dates(when, dates), settings.date_order)
    points = np.column_stack([parse_column(column, mark, gaps=True) for column in (east, north)])
    if degrees:
        require_degrees(east, north, points)
    else:
        points *= [METRES.get(header.unit(axis) or "m", 1.0) for axis in "xy"]
    fixed = np.isfinite(points[:, 0]) & np.isfinite(points[:, 1])
    if not fixed.any():
        raise source.error(who.lines[0], "no row has a position.")
    if not fixed.all():
        notes.append(f"Skipped {count_of(who.lines[~fixed], 'row', 'rows')} with no position.")
    if not degrees and not settings.columns.x and header.unit("x") not in METRES:
        _refuse_degrees_as_metres(source, header, points[fixed])
    ids, users = number_users(who)
    for user, name in enumerate(ids):
        if name.lower().rstrip(":") in _SUMMARIES and (users == user).sum() == 1:
            raise who.error((users == user).argmax(), "looks like a summary, not a user. Remove the row.")
    return Fixes(source.path, ids, users, times, points, who.lines, degrees, tuple(notes)).only(fixed)


def require_degrees(east: Column, north: Column, points: Floats) -> None:
    """Refuse (N, 2) longitudes and latitudes that are not on the globe."""
    for column, outside, bounds in (
        (north, np.abs(points[:, 1]) > 90, "-90 and 90"),
        (east, (points[:, 0] < -180) | (points[:, 0] > 360), "-180 and 360"),
    ):
        if outside.any():
            raise column.error(outside.argmax(), f"is not between {bounds} degrees.")


def _rows(source: Source, header: Header) -> Iterator[tuple[int, Sequence[str]]]:
    pick = itemgetter(*header.columns.values())
    width, needed = len(header.cells), max(header.columns.values()) + 1
    time, time_heading = header.columns["time"], header.cells[header.columns["time"]]
    for line, cells in _records(source, header):
        if len(cells) == width and cells[time].strip() not in ("", time_heading) and cells[0][:1] != "#":
            yield line, pick(cells)
        elif _is_filler(cells, header):
            continue
        elif len(cells) < needed or "".join(cells[width:]).strip():
            hint = (
                " Quote numbers that have commas." if len(cells) > width and header.delimiter == "," else ""
            )
            raise source.error(line, f"the header has {width} fields, but this row has {len(cells)}.{hint}")
        else:
            yield line, pick(cells)


def _is_filler(cells: list[str], header: Header) -> bool:
    """A blank row, a comment, a code fence, or the header again, as in files that were joined."""
    trimmed = [cell.strip(" \t\u00a0\ufeff") for cell in cells]
    if not any(trimmed) or trimmed == header.cells or trimmed[0].startswith("```"):
        return True
    # `#7` may be a user's name.
    is_name = header.columns["id"] == 0 and len(cells) == len(header.cells) and trimmed[0][1:2].strip()
    return trimmed[0].startswith("#") and not is_name


def _records(source: Source, header: Header) -> Iterator[tuple[int, list[str]]]:
    lines = islice(source.lines(), header.line, None)
    if header.delimiter == " ":
        yield from enumerate(map(str.split, lines), header.line + 1)
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=header.delimiter, skipinitialspace=True)
    line = header.line + 1
    try:
        for cells in reader:
            following = header.line + reader.line_num + 1
            # An open quote swallows the rows after it, and does so unnoticed in a last column.
            if following > line + 1 and any(_holds_rows(cell, header) for cell in cells):
                raise csv.Error
            yield line, cells
            line = following
    except csv.Error:
        raise source.error(line, "a quote is left open, or a field is far too long.") from None


def _holds_rows(cell: str, header: Header) -> bool:
    return any(part.count(header.delimiter) >= len(header.cells) - 1 for part in cell.split("\n")[1:])


def _mark(header: Header, axes: list[Column], others: list[Column], settings: TraceSettings) -> str:
    if "latitude" in header.columns and not settings.decimal:  # degrees have no thousands
        return max(".,", key=lambda mark: sum(block.count(mark) for axis in axes for block in axis.blocks))
    return decimal_mark(axes + others, header.delimiter, settings.decimal)


def _with_dates(times: Column, dates: list[Column]) -> Column:
    """The time column, with the date column before it if it holds only a clock."""
    first = next((cell for cell in times.cells() if cell.lower() not in MISSING), "")
    if not dates or ":" not in first[:3]:
        return times
    blocks = [
        "\n".join(map(" ".join, zip(days.split("\n"), clocks.split("\n"), strict=True)))
        for days, clocks in zip(dates[0].blocks, times.blocks, strict=True)
    ]
    return replace(times, blocks=blocks)


def _refuse_degrees_as_metres(source: Source, header: Header, points: Floats) -> None:
    low, high = np.percentile(points, [5, 95], axis=0, method="nearest")
    if np.abs([low, high]).max() <= 180 and 0 < (high - low).max() < 1:
        x, y = (header.cells[header.columns[axis]] for axis in "xy")
        raise source.error(
            header.line,
            f"{x} and {y} span less than a metre, so they look like degrees. Name them with"
            " trace.columns.longitude and trace.columns.latitude, or as metres with trace.columns.x.",
        )
