"""Finished runs on disk: one small file for each, so that a kill can tear none but the last."""

import json
from pathlib import Path

from swarm_planner.errors import InputError, RunError
from swarm_planner.study.run_folder import write_whole
from swarm_planner.study.sweep.job import Figures, Job

FINISHED = "finished"
FORMAT = 1


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder / FINISHED
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / ".probe").touch()
            (self._folder / ".probe").unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another --out.") from None

    def read(self, job: Job) -> Figures | None:
        """None if the run is yet to be made, or its file is damaged."""
        try:
            record = json.loads(self._path(job).read_bytes())
            figures = record["figures"]
            is_whole = all(isinstance(value, int | float | None) for value in figures.values())
            return figures if figures and is_whole and record["format"] == FORMAT else None
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return None

    def write(self, job: Job, figures: Figures) -> None:
        record = {"format": FORMAT, "label": job.label, "figures": figures, **job.inputs}
        try:
            write_whole(self._path(job), json.dumps(record, indent=1) + "\n")
        except OSError as error:
            raise RunError(f"Cannot keep a finished run in {self._folder}: {error.strerror}.") from None

    def _path(self, job: Job) -> Path:
        return self._folder / f"{job.key}.json"
