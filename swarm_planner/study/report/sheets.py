"""The CSV files of a comparison: a row for each run, and a row for each variant."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from swarm_planner.study.report.metrics import METRICS
from swarm_planner.study.report.tables import Row, Table
from swarm_planner.study.report.text import printable
from swarm_planner.study.run_folder import write_table
from swarm_planner.study.sweep.scenarios import Scenario
from swarm_planner.study.sweep.sweeps import spell

_SUFFIXES = ("", "_ci95", "_samples", "_difference", "_difference_ci95")


def write_runs(path: Path, tables: Sequence[Table], scenarios: Sequence[Scenario]) -> None:
    figures = list(dict.fromkeys(key for table in tables for row in table.rows for key in row.runs[0]))
    rows = (
        [
            *start,
            row.variant.values.get("mobility.model", scenario.name),
            scenario.seed,
            *map(run.get, figures),
        ]
        for _, row, start in _rows(tables)
        for scenario, run in zip(scenarios, row.runs, strict=True)
    )
    _write(path, ["sweep", "planner", *_keys(tables), "trace", "seed", *figures], rows)


def write_means(path: Path, tables: Sequence[Table]) -> None:
    rows, metrics = [], [each for each in METRICS if any(each in table.metrics for table in tables)]
    for table, row, cells in _rows(tables):
        cells.append(row.baseline and table.name(row.baseline))
        for metric in metrics:
            cells += [*row.means[metric], *row.differences.get(metric, (None, None))[:2]]
        rows.append(cells)
    columns = [metric.key + suffix for metric in metrics for suffix in _SUFFIXES]
    _write(path, ["sweep", "planner", *_keys(tables), "against", *columns], rows)


def _write(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    cells = ([printable(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    write_table(path, columns, cells)


def _keys(tables: Sequence[Table]) -> list[str]:
    return list(dict.fromkeys(key for table in tables for key in table.sweep.keys))


def _rows(tables: Sequence[Table]) -> Iterator[tuple[Table, Row, list[object]]]:
    """Each row, and the cells that name it: a setting that another sweep gives has its value here too."""
    keys = _keys(tables)
    for table in tables:
        for row in table.rows:
            values = row.variant.values_of(keys)
            cells = [_cell(values[key]) if key in values else None for key in keys]
            yield table, row, [table.sweep.title, row.variant.planner, *cells]


def _cell(value: object) -> object:
    """As typed, with all its digits. Text that begins with a minus would be marked as no formula."""
    return value if isinstance(value, int | float) and value < 0 else spell(value)
