"""Times as numbers, clock readings or dates."""

import re
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.mobility.formats.numbers import parse_column
from swarm_planner.mobility.formats.source import Column

SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0}

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MOMENT = re.compile(
    r"(?:(?P<date>.{6,40}?)(?:T|,?\s+|_))??"
    r"(?P<hour>\d{1,4}):(?P<minute>[0-5]\d)(?::(?P<second>(?:[0-5]\d|60)(?:[.,]\d+)?))?"
    r"\s*(?P<half>[AP])?(?(half)\.?M\.?)"
    r"\s*(?P<zone>Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?",
    re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)T?(\d\d)(\d\d)(\d\d)(?!\d)")
_NUMERIC = re.compile(r"[-+\u2212]?[\d.,\s'\u2019]+([eE][-+]?\d+)?")
_SPREADSHEET_DAYS = (36_526, 73_051)  # the years 2000 to 2099


class _Moment(NamedTuple):
    day_first: float  # s since 1970, NaN where the date cannot be read that way
    month_first: float
    kind: int  # an index of _KINDS; negative if it is no time at all


_KINDS = ("no date", "a date but no time zone", "a time zone")
_NO_MOMENT = _Moment(np.nan, np.nan, -1)


def is_numeric(column: Column) -> bool:
    """Whether most of the first cells are plain numbers."""
    sample = column.blocks[0].split("\n", 25)[:25]
    return 2 * sum(bool(_NUMERIC.fullmatch(cell)) and not _COMPACT.match(cell) for cell in sample) > len(
        sample
    )


def parse_numeric_times(column: Column, mark: str, unit: str | None, notes: list[str]) -> Floats:
    """(N,) s. Without a `unit` they are seconds, unless their size shows them to be finer Unix times."""
    values = parse_column(column, mark)
    if unit is None:
        typical = np.median(values)
        unit = "ns" if typical > 1e17 else "us" if typical > 1e14 else "ms" if typical > 1e11 else "s"
        if unit != "s":
            notes.append(f"Times are read as {unit} since 1970.")
        if (
            _SPREADSHEET_DAYS[0] < typical < _SPREADSHEET_DAYS[1]
            and np.ptp(values) < 31
            and (values % 1).any()
        ):
            raise column.error(0, "may be seconds or a spreadsheet's days. Set trace.time_unit to s or d.")
    # Dividing keeps whole seconds whole.
    return values * SECONDS[unit] if SECONDS[unit] >= 1 else values / round(1 / SECONDS[unit])


def parse_dates(column: Column, order: str | None, *, naive_is_utc: bool = False) -> Floats:
    """(N,) s since 1970 in UTC, or since midnight where there are no dates."""
    parts = []
    for block in column.blocks:
        rows: dict[str, int] = {}
        which = [rows.setdefault(cell, len(rows)) for cell in block.split("\n")]
        parts.append(np.array([_parse_moment(cell) for cell in rows])[which])
    day_first, month_first, kinds = np.concatenate(parts).T
    if (bad := np.isnan(day_first) & np.isnan(month_first)).any():
        raise column.error(bad.argmax(), "is not a time. Write it like 2024-03-21T14:05:00Z.")
    kinds = np.where(naive_is_utc & (kinds == 1), 2, kinds).astype(int)
    usual = np.bincount(kinds).argmax()
    if (odd := kinds != usual).any():
        raise column.error(
            odd.argmax(), f"has {_KINDS[kinds[odd][0]]}, but other times have {_KINDS[usual]}."
        )
    if usual == 0:
        _refuse_midnight(column, day_first)
    return _choose_order(column, day_first, month_first, order)


def _choose_order(column: Column, day_first: Floats, month_first: Floats, order: str | None) -> Floats:
    if order is None:
        misfits = np.isnan(day_first).sum(), np.isnan(month_first).sum()
        if not any(misfits) and (differ := day_first != month_first).any():
            raise column.error(
                differ.argmax(), "can be read two ways. Set trace.date_order to day-first or month-first."
            )
        order = "day-first" if misfits[0] <= misfits[1] else "month-first"
    times = day_first if order == "day-first" else month_first
    if np.isnan(times).any():
        raise column.error(np.isnan(times).argmax(), f"is not a {order} date.")
    return times


def _refuse_midnight(column: Column, times: Floats) -> None:
    ordered = np.unique(times)
    if ordered[-1] < 86_400 and np.diff(ordered).max(initial=0) > max(43_200, 86_400 - np.ptp(ordered)):
        raise column.error(times.argmin(), "may be after midnight or the day before. Add the dates.")


def _parse_moment(text: str) -> _Moment:
    if compact := _COMPACT.match(text):
        text = compact.expand(r"\1-\2-\3 \4:\5:\6") + text[compact.end() :]
    match = _MOMENT.fullmatch(text) if len(text) < 80 else None
    if match is None:
        return _NO_MOMENT
    date, hour, minute, second, half, zone, sign, hours, minutes = match.groups()
    hour = int(hour)
    if (date and hour > 24) or (half and hour > 12):
        return _NO_MOMENT
    if half:
        hour = hour % 12 + 12 * (half in "Pp")
    clock = 3600 * hour + 60 * int(minute) + float((second or "0").replace(",", "."))
    if sign:
        clock -= int(sign + "1") * (3600 * int(hours) + 60 * int(minutes or 0))
    if not date:
        return _Moment(clock, clock, 0)
    day_first, month_first = _parse_day(date)
    return _Moment(day_first + clock, month_first + clock, 2 if zone or sign else 1)


@lru_cache(maxsize=4096)
def _parse_day(text: str) -> tuple[float, float]:
    """Midnight when read day first, and when read month first."""
    parts = re.findall(r"[0-9]+|[^\W\d]+", text.lower())
    if len(parts) == 4 and parts[0][:3] in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"):
        del parts[0]
    if len(parts) != 3:
        return np.nan, np.nan
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return (_midnight(first, second, third),) * 2
    readings = _midnight(third, second, first), _midnight(third, first, second)
    # Only day-first countries write dots.
    return (readings[0],) * 2 if text.count(".") == 2 and first.isdigit() else readings


def _midnight(year: str, month: str, day: str) -> float:
    named = [number for number, name in enumerate(_MONTHS, 1) if len(month) > 2 and name.startswith(month)]
    try:
        full_year = int(year) + (0 if len(year) > 2 else 2000 if int(year) < 70 else 1900)
        date = datetime(full_year, named[0] if named else int(month), int(day), tzinfo=timezone.utc)
    except (ValueError, OverflowError):
        return np.nan
    return (date - datetime.fromtimestamp(0, timezone.utc)) / timedelta(seconds=1)
