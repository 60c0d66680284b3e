"""The files in which virtual drones say what really happened."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from swarm_planner.arrays import Floats


class TruthFiles:
    """`truth.csv` and `truth.json` in a folder. A failed write is reported once, and never raises."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._begun = False
        self._warned = False

    def add_positions(self, t: float, positions: Floats) -> None:
        """Append (N, 3) arena metres at `t` seconds."""
        rows = "".join(
            f"{t:.2f},{i},{x:.4f},{y:.4f},{z:.4f}\n" for i, (x, y, z) in enumerate(positions.tolist())
        )
        with self._trying(), (self._folder / "truth.csv").open("a" if self._begun else "w") as file:
            file.write(rows if file.tell() else "t,drone,x,y,z\n" + rows)
            self._begun = True

    def replace_summary(self, summary: dict[str, Any]) -> None:
        """Replace `truth.json` in one step, so that a reader never sees half of it."""
        with self._trying():
            draft = self._folder / ".truth.json.tmp"
            draft.write_text(json.dumps(summary, indent=2) + "\n")
            draft.replace(self._folder / "truth.json")

    @contextmanager
    def _trying(self) -> Iterator[None]:
        with suppress(OSError):  # the write then fails too, and is reported
            self._folder.mkdir(parents=True, exist_ok=True)
        try:
            yield
        except OSError as error:
            if not self._warned:
                logging.getLogger(__name__).warning(
                    "cannot write the truth files in %s (%s); the drones fly on. "
                    "Free some space or choose another folder",
                    self._folder,
                    error.strerror,
                )
            self._warned = True
