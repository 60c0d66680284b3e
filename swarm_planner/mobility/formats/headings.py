"""Which column of a table is which, under the headings that people give them."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from itertools import islice

from swarm_planner.mobility.formats.source import Source, quoted
from swarm_planner.mobility.settings import ColumnSettings

METRES = {"m": 1.0, "km": 1000.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "mi": 1609.344}

_DELIMITERS = ",;\t| "
_TITLE_LINES = 100
_WHO = (
    "user|node|person|device|agent|vehicle|participant|subject|individual|host|tag|tracker|walker"
    "|pedestrian|phone|taxi|member|ue|nutzer|benutzer|utilisateur|usuario"
)
# For each role, its spellings in order of preference, without case, accents, spaces or punctuation.
_SPELLINGS = {
    "id": (
        rf"(id)?({_WHO})(id|no|nr|number|identifier|localidentifier)?|uid",
        r"id|identifier",
        rf"({_WHO}|track)?name|(track|trace|trajectory)(id)?|who|label",
    ),
    "time": (
        r"(gps|utc|local|unix|epoch|iso|sim|fix|elapsed)?(time|timestamp|datetime|ts)(utc|local|unix|epoch|iso)?"
        r"|t|zeit|zeitstempel|uhrzeit|heure|hora|recordedat|when",
        r"epoch|unix|utc|seconds|secs|elapsed|createdat",
    ),
    "date": (r"(utc|local|gps)?date(utc|local)?|datum|fecha",),
    "x": (r"(pos|position|coord|location|loc|utm)?x(pos|position|coord|coordinate)?|(utm)?east(ing)?",),
    "y": (r"(pos|position|coord|location|loc|utm)?y(pos|position|coord|coordinate)?|(utm)?north(ing)?",),
    "latitude": (r"(gps|pos|position|location)?(lat|latitude)|breite|breitengrad|latitud",),
    "longitude": (r"(gps|pos|position|location)?(lon|long|lng|longitude)|lange|langengrad|longitud",),
}
_UNITS = {
    "s": "s|secs?|seconds?",
    "ms": "ms|msec|millis|milliseconds?",
    "us": "us|\u03bcs|usec|microseconds?",
    "ns": "ns|nanoseconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "d": "d|days?",
    "m": "m|met(er|re)s?",
    "km": "km|kilomet(er|re)s?",
    "cm": "cm",
    "mm": "mm",
    "ft": "ft|feet",
    "mi": "mi|miles?",
    "deg": "deg|degrees?|dd|wgs84",
}


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    cells: list[str]
    columns: dict[str, int]  # by role: id, time, x and y or longitude and latitude, and perhaps date

    def unit(self, role: str) -> str | None:
        return _split_unit(self.cells[self.columns[role]])[1]


def find_header(source: Source, named: ColumnSettings) -> Header:
    """The first line that names the columns. Titles and remarks may stand above it."""
    best: tuple[int, list[str], dict[str, list[int]]] = (0, [], {})
    for number, line in enumerate(islice(source.lines(), _TITLE_LINES), 1):
        for delimiter in _DELIMITERS:
            cells = _split(line[:20_000], delimiter)
            found = _candidates(cells, named)
            if not _missing(found):
                return Header(number, delimiter, cells, _choose(source, number, cells, found, named))
            if len(found) > len(best[2]):
                best = number, cells, found
    number, cells, found = best
    if not found:
        raise source.error(
            next(source.statements(), (1,))[0],
            "this is not a BonnMotion, ONE, ns-2 or GPX trace, nor a table with a header"
            " such as id,time,x,y or id,time,latitude,longitude.",
        )
    role = _missing(found)[0]
    wanted = f"column {quoted(name)}" if (name := getattr(named, role)) else f"{role} column"
    raise source.error(
        number,
        f"there is no {wanted} among {', '.join(map(quoted, cells[:20]))}. Set trace.columns.{role}.",
    )


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.lstrip("# ").split()
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _words(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    plain = "".join(char for char in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(char))
    return re.findall(r"[^\W_]+", plain.lower())


def _split_unit(heading: str) -> tuple[str, str | None]:
    """`Time [ms]` gives `time` and `ms`. Other remarks in brackets are left out."""
    words = _words(heading)
    bare = _words(re.sub(r"[(\[].*", "", heading))
    for unit, spellings in _UNITS.items():
        if len(words) > 1 and re.fullmatch(spellings, words[-1]):
            return "".join(bare[: len(words) - 1]).removesuffix("in"), unit
        if any(re.fullmatch(spellings, word) for word in words[len(bare) : len(bare) + 1]):
            return "".join(bare), unit
    return "".join(bare), None


def _candidates(cells: list[str], named: ColumnSettings) -> dict[str, list[int]]:
    """The columns that fit each role best."""
    given = {role: _words(name) for role, name in named if name}
    # Cells that start with a digit are data, and need no closer look.
    cells = [cell if len(cell) < 80 and (given or not cell[:1].isdigit()) else "" for cell in cells[:200]]
    words = [_words(cell) for cell in cells]
    stems = [
        _split_unit(cell)[0] if own and own not in given.values() else ""
        for cell, own in zip(cells, words, strict=True)
    ]
    found = {}
    for role, tiers in _SPELLINGS.items():
        if role in given:
            options = [[index for index, own in enumerate(words) if own == given[role]]]
        else:
            options = [
                [i for i, stem in enumerate(stems) if stem and re.fullmatch(tier, stem)] for tier in tiers
            ]
        if any(options):
            found[role] = next(filter(None, options))
    if "time" not in found and "date" in found and not named.time:
        found["time"] = found.pop("date")
    if named.x or named.y or named.latitude or named.longitude:
        for role in ("latitude", "longitude") if named.x or named.y else ("x", "y"):
            found.pop(role, None)
    return found


def _axes(found: dict[str, list[int]]) -> tuple[str, str]:
    return max(
        [("x", "y"), ("longitude", "latitude")],
        key=lambda pair: (sum(role in found for role in pair), pair[0] in found and pair[0] != "x"),
    )


def _missing(found: dict[str, list[int]]) -> list[str]:
    return [role for role in ("id", "time", *_axes(found)) if role not in found]


def _choose(
    source: Source, line: int, cells: list[str], found: dict[str, list[int]], named: ColumnSettings
) -> dict[str, int]:
    roles = ["id", "time", *_axes(found)]
    for role in roles:
        if len(found[role]) > 1:
            rivals = " and ".join(quoted(cells[index]) for index in found[role][:2])
            fix = "Rename one" if getattr(named, role) else f"Choose one with trace.columns.{role}"
            raise source.error(line, f"both {rivals} could be the {role} column. {fix}.")
    return {role: found[role][0] for role in roles + ["date"] * ("date" in found)}
