"""The files that a comparison leaves in its folder."""

from collections.abc import Sequence
from pathlib import Path

from swarm_planner.errors import InputError, RunError
from swarm_planner.study.report.page import render_page
from swarm_planner.study.report.sheets import write_means, write_runs
from swarm_planner.study.report.tables import Table
from swarm_planner.study.run_folder import write_whole
from swarm_planner.study.sweep.comparison import Comparison
from swarm_planner.study.sweep.store import FINISHED

REPORT, MEANS, RUNS = "report.html", "table.csv", "results.csv"


def require_own_folder(folder: Path) -> None:
    """An earlier comparison's files can be made again from its finished runs. Other files cannot."""
    try:
        taken = [name for name in (REPORT, MEANS, RUNS) if (folder / name).exists()]
        is_ours = (folder / FINISHED).is_dir()
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another --out.") from None
    if taken and not is_ours:
        raise InputError(f"{folder / taken[0]} would be written over. Choose another --out.")


def write_report(folder: Path, comparison: Comparison, tables: Sequence[Table]) -> None:
    try:
        write_runs(folder / RUNS, tables, comparison.scenarios)
        write_means(folder / MEANS, tables)
        write_whole(folder / REPORT, render_page(comparison, tables))
    except OSError as error:
        raise RunError(
            f"Cannot write the report in {folder}: {error.strerror}. Its runs are kept for the next try."
        ) from None
