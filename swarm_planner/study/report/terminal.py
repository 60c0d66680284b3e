"""A comparison in the terminal: progress while it runs, and its tables at the end."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn
from rich.table import Table as Grid
from rich.text import Text

from swarm_planner.console import say
from swarm_planner.study.report.metrics import MAIN
from swarm_planner.study.report.tables import Table
from swarm_planner.study.report.text import printable

_LOG_LINES = 10  # of progress, where there is no terminal to draw a bar on


@contextlib.contextmanager
def show_progress(folder: Path) -> Iterator[Callable[[int, int], None]]:
    """Gives the `progress` of one call of `Runner.run`."""
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), "runs,", TimeElapsedColumn(), "gone,")
    bar = Progress(
        *columns,
        TimeRemainingColumn(),
        "left",
        console=console,
        transient=True,
        disable=not console.is_terminal,
        speed_estimate_period=3600,
        redirect_stdout=Console().is_terminal,
    )

    def progress(done: int, total: int) -> None:
        if not bar.tasks:
            say(printable(f"{total} runs, of which {done} are already in {folder}."))
            bar.add_task("", total=total, completed=done)
            return
        if bar.disable and done * _LOG_LINES // total > (done - 1) * _LOG_LINES // total:
            say(f"{done} of {total} runs")
        bar.update(bar.task_ids[0], completed=done)

    with bar:
        yield progress


def print_tables(tables: Sequence[Table]) -> None:
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 200  # a log is not wrapped
    for table in tables:
        grid = Grid(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        grid.add_column(Text(table.heading), overflow="fold")
        for metric in MAIN:
            grid.add_column(metric.heading, justify="right", overflow="fold")
        for row in table.rows:
            name = Text(printable(table.name(row.variant)))
            grid.add_row(name, *(metric.spell(row.means[metric]) for metric in MAIN))
        title = f"{table.sweep.title} ({table.fixed})" if table.fixed else table.sweep.title
        with console.capture() as captured:
            console.print(Text(f"\n{printable(title)}", "bold"), grid)
        say(captured.get().rstrip())
