"""A file being read, and its columns of text, each cell with the line that it came from."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Ints
from swarm_planner.errors import InputError
from swarm_planner.mobility.limits import MAX_BYTES, MAX_USERS
from swarm_planner.textfile import read_text

_STRETCH = 1 << 20  # characters split into lines at a time
_BLOCK = 20_000  # rows held as separate strings at a time


@dataclass(frozen=True)
class Source:
    path: Path
    text: str

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls(path, read_text(path, max_bytes=MAX_BYTES))

    def lines(self) -> Iterator[str]:
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _STRETCH)
            end = len(self.text) if end < 0 else end
            yield from self.text[start:end].split("\n")
            start = end + 1

    def statements(self) -> Iterator[tuple[int, str]]:
        """The number and text of each line that is neither blank nor a # comment."""
        for number, line in enumerate(self.lines(), 1):
            if (line := line.strip()) and line[0] != "#":
                yield number, line

    def error(self, line: int | np.integer | None, cause: str) -> InputError:
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def limit_users(self, count: int, line: int | None) -> None:
        if count > MAX_USERS:
            raise self.error(line, f"there are more than the limit of {MAX_USERS:,} users.")


@dataclass(frozen=True)
class Column:
    """Cells joined by newlines, in blocks: a tenth of the memory of separate strings."""

    source: Source
    name: str
    lines: Ints  # (N,) of each cell
    blocks: list[str] = field(default_factory=list)

    def cells(self) -> Iterator[str]:
        for block in self.blocks:
            yield from block.split("\n")

    def error(self, row: int | np.integer, cause: str) -> InputError:
        cell = next(cell for index, cell in enumerate(self.cells()) if index == row)
        problem = f"{self.name} {quoted(cell)} {cause}" if cell.strip() else f"the {self.name} is empty."
        return self.source.error(self.lines[row], problem)


def gather(source: Source, names: Sequence[str], rows: Iterable[tuple[int, Sequence[str]]]) -> list[Column]:
    """Columns of trimmed cells, from rows that each have a line number and a cell for every name."""
    blocks: list[list[str]] = [[] for _ in names]
    line_blocks: list[Ints] = []
    lines: list[int] = []
    cells: list[str] = []

    def pack() -> None:
        line_blocks.append(np.array(lines, dtype=np.int64))
        for index, packed in enumerate(blocks if lines else []):
            own = cells[index :: len(names)]
            block = "\n".join(map(str.strip, own))
            if block.count("\n") >= len(own):
                block = "\n".join(" ".join(cell.split()) for cell in own)
            packed.append(block)
        lines.clear()
        cells.clear()

    for line, row in rows:
        lines.append(line)
        cells += row
        if len(lines) == _BLOCK:
            pack()
    pack()
    all_lines = np.concatenate(line_blocks)
    return [Column(source, name, all_lines, packed) for name, packed in zip(names, blocks, strict=True)]


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")
