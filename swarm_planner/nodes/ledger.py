"""What a node must still know if it is killed and started again. It imports no ROS."""

import contextlib
import pickle
from pathlib import Path
from typing import Any


class Ledger:
    """A hidden file in the run's folder. Without a folder or a start time, nothing is kept."""

    def __init__(self, folder: Path | None, node: str, started: float) -> None:
        # Named for this run's very start, so that no file from another run is ever unpickled.
        self._path = folder / f".{node}-{started:.6f}" if folder and started else None

    def keep(self, value: object) -> None:
        if self._path:
            draft = self._path.with_name(f"{self._path.name}.part")
            with contextlib.suppress(OSError):  # a full disk is the monitor's to report
                draft.write_bytes(pickle.dumps(value))
                draft.replace(self._path)

    def recall(self) -> Any:
        """What was last kept, or None."""
        with contextlib.suppress(Exception):  # a damaged pickle may raise anything
            return pickle.loads(self._path.read_bytes()) if self._path else None
        return None

    def discard(self) -> None:
        if self._path:
            with contextlib.suppress(OSError):
                self._path.unlink()
