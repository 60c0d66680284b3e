"""`swarm-planner replay`."""

import importlib.util
from pathlib import Path
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Overrides
from swarm_planner.console import say
from swarm_planner.errors import RunError
from swarm_planner.stopping import stop_on_signals


def replay(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a flight or an offline run.")],
    config: Config = None,
    overrides: Overrides = None,
) -> None:
    """Play a run back in the browser. It needs no ROS."""
    from swarm_planner.configure import parse_assignment, read_assignments
    from swarm_planner.study.replay.folder import open_run

    from_file = read_assignments(config) if config else []
    run = open_run(folder, [*from_file, *map(parse_assignment, overrides or [])])
    if importlib.util.find_spec("viser") is None:
        raise RunError("The page needs viser. Add it with `pip install '.[view]'` in the checkout.")
    from swarm_planner.view.page.page import Page
    from swarm_planner.view.page.player import Player

    stopping = stop_on_signals()
    page = Page(run.settings.view, run.area, run.city, run.title)
    try:
        player = Player(page, run.reel)
        say(f"Watch at {page.server.url} (Ctrl-C ends it)")
        player.run(stopping)
    finally:
        page.server.stop()
