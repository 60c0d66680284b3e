"""Numbers with a decimal point or comma, and perhaps with their thousands marked."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.mobility.formats.source import Column, Source, quoted
from swarm_planner.mobility.limits import MAX_COORDINATE

MARKS = {"point": ".", "comma": ","}
MISSING = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "\\n"})

_SPACES = " '\u2019\u00a0\u202f\u2009"
# A mark is a decimal one for certain unless it has one to three digits before it and just three after.
_DECIMAL = {
    mark: re.compile(
        rf"\{mark}(?:(?!\d{{3}}(?!\d))|(?<=\d{{4}}.)|(?<!\d.)|(?<=(?<!\d)0.)|(?<=[{other}{_SPACES}]\d{{3}}.))\d"
    )
    for mark, other in (".,", ",.")
}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+)(?:\{mark}\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


def decimal_mark(columns: Sequence[Column], delimiter: str, setting: str | None) -> str:
    """The mark that these columns use. In doubt, the `delimiter` tells how a spreadsheet meant it."""
    if setting:
        return MARKS[setting]
    blocks = [block for column in columns for block in column.blocks]
    used = [mark for mark in ".," if any(mark in block for block in blocks)]
    certain = [mark for mark in used if any(_DECIMAL[mark].search(block) for block in blocks)]
    if len(certain) == 2:  # the odd one out is then reported with its line
        return max(certain, key=lambda mark: sum(block.count(mark) for block in blocks))
    if certain or not used:
        return (certain or ["."])[0]
    usual = "," if delimiter == ";" else "."
    if used == [usual]:
        return usual
    doubtful = "." if usual == "," else ","
    column = next(column for column in columns if any(doubtful in block for block in column.blocks))
    row = next(row for row, cell in enumerate(column.cells()) if doubtful in cell)
    raise column.error(row, "may have decimals or thousands. Set trace.decimal to point or comma.")


def parse_number(text: str, mark: str) -> float:
    """Raises ValueError unless `text` is a finite number."""
    text = text.replace("\u2212", "-")
    if not _NUMBER[mark].fullmatch(text):
        raise ValueError(text)
    value = float(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
    if not np.isfinite(value):
        raise ValueError(text)
    return value


def parse_column(column: Column, mark: str, *, gaps: bool = False) -> Floats:
    """(N,) numbers. With `gaps`, an empty cell or the like is NaN."""
    parts: list[Floats] = [np.empty(0)]
    for block in column.blocks:
        values = _parse_plain(block, mark)
        if values is None:
            first_row = sum(map(len, parts))
            cells = enumerate(block.split("\n"), first_row)
            values = np.array([_parse_cell(column, row, cell, mark, gaps) for row, cell in cells])
        parts.append(values)
    return np.concatenate(parts)


def parse_words(source: Source, line: int, words: Iterable[str], mark: str) -> Floats:
    """The numbers on one line of a simulator's file."""
    words = list(words)
    values = _parse_plain("\n".join(words), mark)
    if values is None:
        values = np.empty(len(words))
        for index, word in enumerate(words):
            try:
                values[index] = parse_number(word, mark)
            except ValueError:
                raise source.error(line, f"{quoted(word)} is not a number.") from None
    return values


def mark_of_text(source: Source, setting: str | None) -> str:
    """A simulator writes no thousands, so its commas are decimal ones where they are certain."""
    if setting:
        return MARKS[setting]
    sample = "\n".join(line for _, line in Source(source.path, source.text[:100_000]).statements())
    return "," if sample.count(",") > sample.count(".") and _DECIMAL[","].search(sample) else "."


def require_near(column: Column, metres: Floats) -> Floats:
    if (far := np.abs(metres) > MAX_COORDINATE).any():
        raise column.error(far.argmax(), f"is beyond the limit of {MAX_COORDINATE:g} m.")
    return metres


def _parse_plain(block: str, mark: str) -> Floats | None:
    """The quick way, for a block with nothing unusual in it."""
    if "_" in block or (mark == "," and "." in block):
        return None
    try:
        values = np.array(block.replace(mark, ".").split("\n"), dtype=np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _parse_cell(column: Column, row: int, cell: str, mark: str, gaps: bool) -> float:
    if gaps and cell.lower() in MISSING:
        return np.nan
    try:
        return parse_number(cell, mark)
    except ValueError:
        other = "," if mark == "." else "."
        name = "point" if mark == "." else "comma"
        hint = (
            f" with a decimal {name}, as the rest are"
            if _NUMBER[other].fullmatch(cell) and other in cell
            else ""
        )
        raise column.error(row, f"is not a number{hint}.") from None
