"""`swarm-planner size`."""

from pathlib import Path
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Out, Overrides, Scheduler, Workers
from swarm_planner.console import say
from swarm_planner.errors import InputError

MOST_POSTS = 1000


def size(
    traces: Annotated[
        list[Path] | None, typer.Argument(metavar="[TRACE]...", help="Trace files; a mobility model if none.")
    ] = None,
    coverage: Annotated[
        float | None, typer.Option(metavar="C", help="Least share of users served; 0.9 if no goal is given.")
    ] = None,
    delay: Annotated[
        float | None,
        typer.Option(metavar="S", help="Longest mean time to delivery; 1800 if no goal is given."),
    ] = None,
    delivered: Annotated[
        float | None, typer.Option(metavar="P", help="Least share of messages delivered; 0.5 with a delay.")
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", help="Most UAVs on post to consider.")] = 40,
    planner: Annotated[
        str | None, typer.Option(metavar="NAME", help="The planner; adaptive if unset.")
    ] = None,
    out: Out = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    config: Config = None,
    overrides: Overrides = None,
) -> None:
    """Find the fewest UAVs, spares and pads that meet goals for coverage and delay."""
    from swarm_planner.configure import load_settings
    from swarm_planner.study.report.text import printable
    from swarm_planner.study.sizing import answer
    from swarm_planner.study.sizing.goals import Goals, Kit, Trial
    from swarm_planner.study.sizing.search import size_fleet
    from swarm_planner.study.sizing.trials import Trials, sizing_settings
    from swarm_planner.study.sweep.runner import Runner
    from swarm_planner.study.sweep.sweeps import vary

    def tell(*lines: str) -> None:
        for line in lines:
            say(printable(line))

    def attempt(kit: Kit) -> Trial:
        trial = trials.make(kit, runner.run)
        tell(answer.describe_trial(trials, trial))
        return trial

    goals = Goals.of(coverage, delay, delivered)
    if not 1 <= limit <= MOST_POSTS:
        raise InputError(f"--limit {limit}: give a number of UAVs from 1 to {MOST_POSTS}.")
    settings = load_settings([config], overrides or [])
    if planner is not None:
        settings = vary(settings, {"ferry.planner": planner}, "--planner")
    trials = Trials(traces or [], sizing_settings(settings, len(traces or [])))
    folder = out or Path(f"runs/size-{trials.key((goals, limit))}")
    answer.require_own_folder(folder)
    tell(*trials.notes, f"Runs for each fleet that is tried: {len(trials.comparison.jobs)}.")
    try:
        with Runner(folder, workers=workers, scheduler=scheduler, tell=tell) as runner:
            sizing = size_fleet(trials, goals, limit, attempt)
    except KeyboardInterrupt:
        tell(f"Stopped. The finished runs are kept in {folder}, and the same command carries on.")
        raise typer.Exit(1) from None
    tell("", *answer.describe_sizing(trials, goals, sizing))
    answer.write_sizing(folder, trials, goals, sizing, limit)
    tell(f"The table and the plot are in {folder}")
