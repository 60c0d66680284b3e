"""`swarm-planner compare`."""

from pathlib import Path
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Out, Overrides, Scheduler, Workers
from swarm_planner.console import say


def compare(
    traces: Annotated[
        list[Path] | None, typer.Argument(metavar="[TRACE]...", help="Trace files; a mobility model if none.")
    ] = None,
    planners: Annotated[
        list[str] | None,
        typer.Option("--planner", metavar="NAME", help="A planner to compare; may be repeated."),
    ] = None,
    sweeps: Annotated[
        list[str] | None,
        typer.Option("--sweep", metavar="KEY=A,B,...", help="Values of a setting; repeat it for a grid."),
    ] = None,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    config: Config = None,
    overrides: Overrides = None,
) -> None:
    """Compare planners and settings over many runs. The same command resumes after an interruption."""
    from swarm_planner.configure import load_settings
    from swarm_planner.study.report.folder import REPORT, require_own_folder, write_report
    from swarm_planner.study.report.page import describe_samples
    from swarm_planner.study.report.tables import tabulate
    from swarm_planner.study.report.terminal import print_tables, show_progress
    from swarm_planner.study.report.text import printable
    from swarm_planner.study.sweep.comparison import plan_comparison
    from swarm_planner.study.sweep.runner import Runner
    from swarm_planner.study.sweep.sweeps import parse_sweep, vary

    settings = load_settings([config], overrides or [])
    if planners:
        settings = vary(settings, {"study.planners": planners}, "--planner")
    if axes := parse_sweep(sweeps or []):
        settings = vary(settings, {"study.sweeps": {f"Sweep of {', '.join(axes)}": axes}}, "--sweep")
    comparison = plan_comparison(traces or [], settings)
    for name, notes in comparison.notes.items():
        for note in notes:
            say(printable(f"{name}: {note}"))
    folder, jobs = out or Path(f"runs/compare-{comparison.key}"), comparison.jobs
    require_own_folder(folder)
    try:
        runner = Runner(folder, workers=workers, scheduler=scheduler, tell=lambda line: say(printable(line)))
        with runner, show_progress(folder) as progress:
            figures = runner.run(jobs, progress)
    except KeyboardInterrupt:
        say(printable(f"Stopped. The finished runs are kept in {folder}, and the same command carries on."))
        raise typer.Exit(1) from None
    tables = tabulate(comparison, dict(zip(jobs, figures, strict=True)))
    write_report(folder, comparison, tables)
    print_tables(tables)
    say(f"\n{describe_samples(comparison)}")
    say(printable(f"Paired differences and plots are in {folder / REPORT}"))
