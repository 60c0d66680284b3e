"""GPX tracks, from a file or a folder of files."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from xml.parsers import expat

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.errors import InputError
from swarm_planner.mobility.fixes import Fixes, count_of, number_users
from swarm_planner.mobility.formats.numbers import parse_column
from swarm_planner.mobility.formats.source import Source, gather
from swarm_planner.mobility.formats.table import require_degrees
from swarm_planner.mobility.formats.times import parse_dates
from swarm_planner.mobility.limits import MAX_BYTES
from swarm_planner.mobility.settings import TraceSettings

_STRETCH = 1 << 20  # characters parsed at a time
_NO_POINTS = "no track point has a time. Routes and waypoints are not movement."


def read_gpx(source: Source, name: str, settings: TraceSettings) -> Fixes:
    fixes = _read_tracks(source, name, settings)
    if fixes is None:
        raise source.error(None, _NO_POINTS)
    return fixes


def read_gpx_folder(folder: Path, settings: TraceSettings) -> Fixes:
    """Every GPX file in or under `folder`, each named by its path."""
    parts, notes, size = [], [], 0
    too_big = InputError(f"{folder} holds more than the limit of {MAX_BYTES / 1e6:g} MB.")
    files = [path for path in sorted(folder.rglob("*")) if _is_gpx(path.relative_to(folder))]
    if not files:
        raise InputError(f"{folder} is a folder with no .gpx files in it. Name other traces file by file.")
    if sum(path.stat().st_size for path in files if path.exists()) > MAX_BYTES:
        raise too_big
    for path in files:
        source, shown = Source.read(path), path.relative_to(folder).as_posix()
        if (size := size + len(source.text)) > MAX_BYTES:
            raise too_big
        part = _read_tracks(source, shown[: shown.lower().rindex(".gpx")], settings)
        if part is not None:
            parts.append(part)
        notes += [f"{shown}: {note}" for note in (part.notes if part else ["Skipped, as " + _NO_POINTS])]
    if not parts:
        raise InputError(f"{folder}: {_NO_POINTS}")
    return replace(Fixes.join(folder, parts), notes=tuple(notes))


def _is_gpx(path: Path) -> bool:
    hidden = any(part.startswith(".") for part in path.parts)
    return not hidden and path.name.lower().endswith((".gpx", ".gpx.gz"))


def _read_tracks(source: Source, name: str, settings: TraceSettings) -> Fixes | None:
    parser = _Parser(source)
    tracks, when, east, north = gather(source, ["track", "time", "longitude", "latitude"], parser.rows())
    if not when.blocks:
        return None
    times = parse_dates(when, settings.date_order, naive_is_utc=True)
    points = np.column_stack([parse_column(east, "."), parse_column(north, ".")])
    require_degrees(east, north, points)
    ids, users = number_users(tracks)
    if not _overlap(users, times):
        ids, users = (name,), np.zeros_like(users)
    else:
        titles = [parser.names.get(int(track)) or f"track {track}" for track in ids]
        unique = len(set(titles)) == len(titles)
        ids = tuple(f"{name}/{title if unique else track}" for track, title in zip(ids, titles, strict=True))
    untimed = np.array(parser.untimed, dtype=np.int64)
    notes = (f"Skipped {count_of(untimed, 'point', 'points')} with no time.",) if len(untimed) else ()
    return Fixes(source.path, ids, users, times, points, when.lines, True, notes)


def _overlap(tracks: Ints, times: Floats) -> bool:
    """Whether two tracks ran at once, and so cannot be one device's."""
    firsts = np.flatnonzero(np.diff(tracks, prepend=-1))
    begins, ends = np.minimum.reduceat(times, firsts), np.maximum.reduceat(times, firsts)
    order = begins.argsort()
    return bool((begins[order][1:] < ends[order][:-1]).any())


class _Parser:
    """Streams track points with their lines, which a GPX library would not give."""

    def __init__(self, source: Source) -> None:
        self.names: dict[int, str] = {}
        self.untimed: list[int] = []
        self._source = source
        self._open: list[str] = []
        self._text: list[str] = []
        self._rows: list[tuple[int, list[str]]] = []
        self._point: tuple[int, list[str]] = (0, [])
        self._track = 0
        # An XML declaration must come first, but editors leave blank lines above it.
        self._xml = source.text.lstrip()
        self._skipped = source.text.count("\n", 0, len(source.text) - len(self._xml))
        self._expat = expat.ParserCreate()
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._text.append
        self._expat.EntityDeclHandler = self._refuse_entity

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        for start in range(0, len(self._xml), _STRETCH):
            try:
                self._expat.Parse(self._xml[start : start + _STRETCH], start + _STRETCH >= len(self._xml))
            except expat.ExpatError as error:
                cause = f"not valid XML: {expat.ErrorString(error.code)}."
                raise self._source.error(error.lineno + self._skipped, cause) from None
            yield from self._rows
            self._rows.clear()

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if not self._open and tag != "gpx":
            raise self._source.error(self._line, f"this is XML, but <{tag[:40]}> is not GPX.")
        self._open.append(tag)
        self._text.clear()
        if tag == "trk":
            self._track += 1
        elif tag == "trkpt":
            if not {"lat", "lon"} <= attributes.keys():
                raise self._source.error(self._line, "a track point needs both lat and lon.")
            self._point = self._line, [str(self._track), "", attributes["lon"], attributes["lat"]]

    def _end(self, _: str) -> None:
        place = self._open[-2:]
        line, cells = self._point
        if place == ["trkpt", "time"]:
            cells[1] = "".join(self._text).strip()
        elif place == ["trk", "name"]:
            self.names[self._track] = " ".join("".join(self._text).split())
        elif place[-1] == "trkpt" and cells[1]:
            self._rows.append(self._point)
        elif place[-1] == "trkpt":
            self.untimed.append(line)
        self._open.pop()

    def _refuse_entity(self, *_: object) -> None:
        raise self._source.error(self._line, "GPX has no use for XML entities, and they are not expanded.")
