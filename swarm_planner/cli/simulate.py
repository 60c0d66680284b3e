"""`swarm-planner simulate`."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swarm_planner.cli.options import Config, Out, Overrides, Planner
from swarm_planner.console import say
from swarm_planner.errors import InputError, RunError

if TYPE_CHECKING:
    from swarm_planner.mobility.trace import Trace
    from swarm_planner.settings import Settings
    from swarm_planner.study.mail import Letter
    from swarm_planner.study.run import Run

MAX_SNAPSHOTS = 12


def simulate(
    trace_file: Annotated[
        Path | None,
        typer.Argument(metavar="TRACE", help="The users' movement; the model `mobility.model` without one."),
    ] = None,
    planner: Planner = None,
    messages: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An event file of the ONE; random traffic without one."),
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Seed of everything random.")] = None,
    out: Out = None,
    config: Config = None,
    overrides: Overrides = None,
    snapshot: Annotated[
        list[float] | None,
        typer.Option(metavar="S", help="Draw this second in snapshot.png; may be repeated."),
    ] = None,
    animate: Annotated[bool, typer.Option("--animate", help="Draw the run in animation.gif.")] = False,
    export_one: Annotated[
        bool, typer.Option("--export-one", help="Write the run as a scenario of the ONE, in one/.")
    ] = False,
) -> None:
    """Run one mission offline, and measure coverage and delivery."""
    from swarm_planner.ferry.registry import planner_class
    from swarm_planner.study.events import read_messages
    from swarm_planner.study.run import describe_run, write_run
    from swarm_planner.study.run_folder import new_run_folder
    from swarm_planner.study.scenario import load_scenario, scenario_notes

    settings = _settings(config, overrides or [], planner, seed)
    planner_class(settings.ferry.planner)  # a planner that cannot be loaded is refused before any work
    trace, settings = load_scenario(trace_file, settings)
    _check_snapshots(snapshot or [], settings.duration)
    letters, notes = read_messages(messages, trace.ids, settings) if messages else (None, [])
    notes = [*scenario_notes(trace, settings), *notes]  # refuses a fleet that cannot last
    folder = new_run_folder(out, "simulate")
    _note(notes)
    run = _run(trace, settings, letters)
    _show(describe_run(run))
    try:
        write_run(folder, run)
        _write_extras(folder, run, snapshot or [], animate, export_one)
    except OSError as error:
        raise RunError(f"Cannot write the results to {folder}: {error.strerror}.") from None
    _show([f"Results are in {folder}"])


def _settings(config: Path | None, overrides: list[str], planner: str | None, seed: int | None) -> Settings:
    from swarm_planner.configure import Assignment, parse_assignment, read_assignments, resolve

    flags = [Assignment("ferry.planner", planner, "--planner"), Assignment("seed", seed, "--seed")]
    given = [flag for flag in flags if flag.value is not None]
    return resolve([*(read_assignments(config) if config else []), *map(parse_assignment, overrides), *given])


def _check_snapshots(times: list[float], duration: float) -> None:
    if len(times) > MAX_SNAPSHOTS:
        raise InputError(f"--snapshot is given {len(times)} times, and the limit is {MAX_SNAPSHOTS}.")
    for time in times:
        if not 0 <= time <= duration:
            raise InputError(f"--snapshot {time:g}: give a second of the run, from 0 to {duration:.10g}.")


def _note(notes: list[str]) -> None:
    _show(f"Note: {note}" for note in notes)


def _show(lines: Iterable[str]) -> None:
    from swarm_planner.study.report.text import printable

    for line in lines:
        say(printable(line))


def _run(trace: Trace, settings: Settings, letters: list[Letter] | None) -> Run:
    from rich.console import Console
    from rich.progress import Progress

    from swarm_planner.study import simulation

    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Simulating", total=settings.duration)
        return simulation.simulate(
            trace, settings, letters, progress=lambda time: bar.update(task, completed=time)
        )


def _write_extras(folder: Path, run: Run, snapshots: list[float], animate: bool, export_one: bool) -> None:
    if export_one:
        from swarm_planner.study.one_export import export_scenario

        _note(export_scenario(folder / "one", run))
    if run.playback is not None and (snapshots or animate):
        from swarm_planner.study.pictures import draw_animation, draw_snapshots
        from swarm_planner.study.report.text import printable

        title = printable(f"{run.trace.name}: {Path(run.settings.ferry.planner).name}")
        if snapshots:
            draw_snapshots(folder / "snapshot.png", run.playback, snapshots, title)
        if animate:
            draw_animation(folder / "animation.gif", run.playback, title)
