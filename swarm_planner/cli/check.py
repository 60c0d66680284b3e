"""`swarm-planner check`."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from swarm_planner.cli.options import Config, Overrides
from swarm_planner.console import say
from swarm_planner.errors import RunError

if TYPE_CHECKING:
    from swarm_planner.crazyflie.inspection import Checklist
    from swarm_planner.crazyflie.link import Link

_COLOURS = {"pass": "green", "warn": "yellow", "wait": "yellow", "fail": "red"}


def check(
    drones: Annotated[Path, typer.Option(metavar="FILE", help="A crazyflies.yaml.")],
    config: Config = None,
    overrides: Overrides = None,
) -> None:
    """Run the preflight checks. No motor starts."""
    from swarm_planner.configure import parse_assignment
    from swarm_planner.crazyflie.inspection import inspect
    from swarm_planner.crazyflie.link import Link
    from swarm_planner.nodes.setup import endurance_notes, load_setup

    setup = load_setup(config, drones, map(parse_assignment, overrides or []))
    settings = setup.settings
    for note in endurance_notes(setup):
        say(note)
    links = [Link(drone, settings.preflight, settings.mocap) for drone in setup.fleet]
    say(f"Checking {', '.join(setup.names)}. Leave them still; no motor starts.")
    with contextlib.ExitStack() as stack:
        pause = _forwarding_poses(links, settings.mocap.frame, stack)
        checklists = inspect(
            links, settings.flight.connect_timeout, settings.preflight.estimator_timeout, pause
        )
    for link, checklist in zip(links, checklists, strict=True):
        _show(link, checklist)
    unfit = [link for link, lines in zip(links, checklists, strict=True) if any(c.blocks for c in lines)]
    excused = settings.preflight.allow_absent and len(unfit) < len(links)
    names = ", ".join(link.drone.name for link in unfit)
    if unfit and not (excused and all(link.telemetry is None for link in unfit)):
        raise RunError(f"Not ready to fly: {names}.")
    say(f"\nReady to fly without {names}." if unfit else "\nReady to fly.")


def _forwarding_poses(
    links: "list[Link]", frame: str, stack: contextlib.ExitStack
) -> Callable[[float], None]:
    """A way to wait that forwards motion capture meanwhile, where there is a ROS to bring it."""
    try:
        from swarm_planner.nodes.mocap_listener import MocapListener
    except ImportError:
        return time.sleep
    return stack.enter_context(contextlib.closing(MocapListener(links, frame))).listen


def _show(link: "Link", checklist: "Checklist") -> None:
    say(f"\n{link.drone.name}  {link.drone.uri}")
    for name, verdict, text in checklist:
        typer.echo(f"  {typer.style(verdict.upper(), fg=_COLOURS[verdict])}  {name:<12} {text}")
