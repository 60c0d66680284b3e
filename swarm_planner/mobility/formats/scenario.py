"""What BonnMotion's and ns-2's files share: whole paths, and a file of parameters beside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.mobility.formats.numbers import parse_words
from swarm_planner.mobility.formats.source import Source
from swarm_planner.mobility.limits import MAX_COORDINATE, MAX_DURATION
from swarm_planner.mobility.trace import Trace, Waypoints
from swarm_planner.textfile import read_text


@dataclass(frozen=True)
class Parameters:
    source: Source
    entries: dict[str, tuple[int, str]]  # line and value, by key in lower case

    @classmethod
    def read(cls, path: Path, entry: re.Pattern[str]) -> "Parameters":
        """`entry` matches a key and its value. A missing file has no entries."""
        source = Source(path, read_text(path, max_bytes=10_000_000) if path.exists() else "")
        matches = ((line, entry.fullmatch(text)) for line, text in source.statements())
        return cls(
            source, {match[1].lower(): (line, match[2].strip("\"'")) for line, match in matches if match}
        )

    def text(self, key: str) -> str:
        return self.entries.get(key.lower(), (0, ""))[1]

    def number(self, key: str, limit: float = MAX_COORDINATE) -> float | None:
        if key not in self.entries:
            return None
        line, text = self.entries[key]
        value = float(parse_words(self.source, line, [text], "," if re.search(r",\d\d?$", text) else ".")[0])
        if not 0 < value <= limit:
            raise self.source.error(line, f"{key} must be above 0 and at most {limit:g}.")
        return value


def require_path(source: Source, line: int, path: Floats) -> None:
    """Refuse (K, 3) times and positions that are past the limits."""
    if np.abs(path[:, 0]).max() > MAX_DURATION:
        raise source.error(line, f"a time is beyond the limit of {MAX_DURATION:,.0f} s from the start.")
    if np.abs(path[:, 1:]).max() > MAX_COORDINATE:
        raise source.error(line, f"a position is beyond the limit of {MAX_COORDINATE:g} m.")


def trace_of_paths(name: str, ids: tuple[str, ...], paths: Sequence[Floats], parameters: Parameters) -> Trace:
    waypoints = Waypoints.of(paths)
    width, height = parameters.number("x"), parameters.number("y")
    duration = parameters.number("duration", MAX_DURATION)
    area, notes = waypoints.bounds(), []
    if width and height:
        area = Area(0.0, 0.0, width, height)
        if outside := np.count_nonzero(~area.inset(-1.0).contains(waypoints.points)):
            notes.append(f"Waypoints outside the area of {parameters.source.path.name}: {outside:,}.")
    else:
        notes.append(f"No {parameters.source.path.name} gives the area, so it is taken from the waypoints.")
    duration = duration or max(0.0, float(waypoints.times.max()))
    return Trace(name, ids, duration, area, waypoints, notes=tuple(notes))
