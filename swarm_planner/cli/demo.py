"""`swarm-planner demo`."""

import dataclasses
import json
import math
from pathlib import Path
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Out, Overrides, Planner
from swarm_planner.console import say
from swarm_planner.errors import InputError


def demo(
    drones: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A crazyflies.yaml; virtual drones without one.")
    ] = None,
    planner: Planner = None,
    duration: Annotated[float | None, typer.Option(metavar="S", help="Wall seconds in the air.")] = None,
    out: Out = None,
    config: Config = None,
    overrides: Overrides = None,
    rviz: Annotated[bool, typer.Option("--rviz", help="Open RViz as well.")] = False,
    describe: Annotated[bool, typer.Option("--describe", hidden=True)] = False,
) -> None:
    """Fly the city demo. Ctrl-C lands every drone."""
    from swarm_planner.cli.launcher import launch
    from swarm_planner.configure import Assignment, change, parse_assignment
    from swarm_planner.nodes.description import describe_demo
    from swarm_planner.nodes.setup import load_setup

    chosen = [] if planner is None else [Assignment("ferry.planner", planner, "--planner")]
    setup = load_setup(config, drones, [*map(parse_assignment, overrides or []), *chosen])
    if duration is not None:
        if not 0 < duration < math.inf:
            raise InputError(f"--duration {duration:g}: give a number of seconds above 0.")
        length = {"duration": setup.settings.scale.to_mission_time(duration)}
        setup = dataclasses.replace(setup, settings=change(setup.settings, length, "--duration"))
    description = describe_demo(setup, drones, out, rviz=rviz)
    if describe:  # for the launch file, which starts the processes itself
        say(json.dumps(dataclasses.asdict(description)))
        return
    seconds = setup.settings.scale.to_wall_time(setup.settings.duration)
    kind = "drones" if drones else "virtual drones"
    say(f"Flying {len(setup.fleet)} {kind} for {seconds:g} s. Ctrl-C lands them.")
    raise typer.Exit(launch(description))
