"""A log of position fixes, in whatever order and state it was written."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.errors import InputError
from swarm_planner.mobility.formats.source import Column

_UNSEEN = re.compile("\x1b\\[[0-9;]*m|[\x01-\x08\x0b-\x1f\x7f-\x9f\u200b\ufeff]")  # colour codes, controls
_WHOLE = re.compile(r"^(\d+)[.,]0$", re.MULTILINE)  # 7.0, from a table of floats


@dataclass(frozen=True, eq=False)
class Fixes:
    path: Path
    ids: tuple[str, ...]
    users: Ints  # (N,) indices of ids
    times: Floats  # (N,) s on the file's clock
    points: Floats  # (N, 2) x and y in m, or longitude and latitude
    lines: Ints  # (N,) in the file; 0 where there are several files
    degrees: bool = False
    notes: tuple[str, ...] = ()

    @classmethod
    def join(cls, path: Path, parts: Sequence["Fixes"]) -> "Fixes":
        """One log, in which users of the same name are the same."""
        ids = tuple(sorted({name for part in parts for name in part.ids}, key=_natural))
        index = {name: number for number, name in enumerate(ids)}
        return cls(
            path,
            ids,
            np.concatenate([np.array([index[name] for name in part.ids])[part.users] for part in parts]),
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.points for part in parts]),
            np.concatenate([part.lines * (part.path == path) for part in parts]),
            parts[0].degrees,
        )

    def only(self, rows: Bools | Ints) -> "Fixes":
        return replace(
            self,
            users=self.users[rows],
            times=self.times[rows],
            points=self.points[rows],
            lines=self.lines[rows],
        )

    def without(self, rows: Bools, reason: str) -> "Fixes":
        """The other fixes, and a note of what went."""
        if not rows.any():
            return self
        note = f"Dropped {count_of(self.lines[rows], 'fix', 'fixes')} {reason}."
        return replace(self.only(~rows), notes=(*self.notes, note))

    def error(self, row: int | np.integer, cause: str) -> InputError:
        place = f"line {self.lines[row]}" if self.lines[row] else self.ids[self.users[row]]
        return InputError(f"{self.path}, {place}: {cause}")


def number_users(column: Column) -> tuple[tuple[str, ...], Ints]:
    """The names in natural order, so that the order of rows changes nothing, and (N,) indices of them."""
    seen: dict[str, int] = {}
    numbers = []
    for block in column.blocks:
        cells = _WHOLE.sub(r"\1", _UNSEEN.sub("", unicodedata.normalize("NFC", block))).split("\n")
        numbers.append(np.array([seen.setdefault(cell, len(seen)) for cell in cells]))
        column.source.limit_users(len(seen), None)
    users = np.concatenate(numbers)
    if "" in seen:
        raise column.source.error(column.lines[(users == seen[""]).argmax()], "the id is empty.")
    ids = tuple(sorted(seen, key=_natural))
    return ids, np.argsort([seen[name] for name in ids])[users]


def count_of(lines: Ints, one: str, many: str) -> str:
    """Such as `5 rows (lines 3, 8, 9, ...)`."""
    count = f"1 {one}" if len(lines) == 1 else f"{len(lines):,} {many}"
    known = np.unique(lines[lines > 0])
    shown = ", ".join([*map(str, known[:3]), *["..."] * (len(known) > 3)])
    return f"{count} (line{'s' * (len(known) > 1)} {shown})" if shown else count


def _natural(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(24), name), name
