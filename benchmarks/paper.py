"""`tsp` and `binary` on the 30 reference traces with the ideal link, against an independent implementation.

Needs SWARM_PLANNER_REFERENCE_DATA. Name a folder as the one argument to keep the runs, and to resume.
"""

import csv
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarm_planner.configure import load_settings
from swarm_planner.mobility.files import read_trace
from swarm_planner.study.sweep.job import Job
from swarm_planner.study.sweep.runner import Runner

VARIANTS = ("tsp/fixed/600", "binary/fixed/600", "tsp/dwell/60", "binary/dwell/60")


class Agreement(NamedTuple):
    """Of the means over the traces."""

    coverage: float  # ours less the reference's
    distance: float  # ours over the reference's
    delay: float

    @property
    def is_close(self) -> bool:
        return abs(self.coverage) <= 0.03 and abs(self.distance - 1) <= 0.15 and abs(self.delay - 1) <= 0.15


def measure(runner: Runner, folder: Path, names: Sequence[str], variant: str) -> Agreement:
    keys = ("ferry.planner", "ferry.timing", "ferry.rotation_interval")
    changes = [f"{key}={value}" for key, value in zip(keys, variant.split("/"), strict=True)]
    settings = load_settings([], ["dtn.link=ideal", *changes])
    ours = runner.run([Job(settings, read_trace(folder / f"{name}.movements.gz"), name) for name in names])
    with (folder / "reference.csv").open() as file:
        theirs = [row for row in csv.DictReader(file) if row["planner"] == variant and row["trace"] in names]
    figures = ("coverage", "distance_km", "time_to_delivery_s")
    our, their = (
        np.array([[run[key] for key in figures] for run in runs], float).mean(0) for runs in (ours, theirs)
    )
    return Agreement(our[0] - their[0], *(our[1:] / their[1:]))


def main(keep: Path | None = None) -> None:
    if not (data := os.environ.get("SWARM_PLANNER_REFERENCE_DATA")):
        print("Skipped: SWARM_PLANNER_REFERENCE_DATA is not set.")
        return
    folder = Path(data, "traces")
    names = sorted(file.name.removesuffix(".movements.gz") for file in folder.glob("*.movements.gz"))
    print(f"Against the reference on {len(names)} traces. Targets: coverage within 0.03, ratios within 15%.")
    with tempfile.TemporaryDirectory() as scratch, Runner(keep or Path(scratch)) as runner:
        for variant in VARIANTS:
            found = measure(runner, folder, names, variant)
            print(
                f"{variant:17} coverage {found.coverage:+.3f}  distance x{found.distance:.3f}  "
                f"delay x{found.delay:.3f}  {'met' if found.is_close else 'MISSED'}",
                flush=True,
            )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:2]))
