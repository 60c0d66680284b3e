"""`swarm-planner virtual-drones`."""

from pathlib import Path
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Overrides
from swarm_planner.console import say
from swarm_planner.errors import InputError
from swarm_planner.stopping import stop_on_signals


def virtual_drones(
    count: Annotated[int | None, typer.Option(metavar="N", help="How many; 4 by default.")] = None,
    port: Annotated[
        int | None, typer.Option(metavar="P", help="The first UDP port; 19850 by default.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for their fleet file and their true positions.")
    ] = None,
    config: Config = None,
    overrides: Overrides = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Do not print the fleet file.")] = False,
) -> None:
    """Serve virtual Crazyflies at udp://127.0.0.1:P, P+1, ... until Ctrl-C."""
    stopping = stop_on_signals()
    from swarm_planner.configure import Assignment, parse_assignment
    from swarm_planner.crazyflie.fleet import dump_fleet
    from swarm_planner.crazyflie.virtual.server import serve
    from swarm_planner.nodes.setup import load_setup
    from swarm_planner.study.run_folder import write_whole

    flags = (Assignment("fleet.size", count, "--count"), Assignment("virtual.port", port, "--port"))
    given = [*map(parse_assignment, overrides or []), *(flag for flag in flags if flag.value is not None)]
    setup = load_setup(config, None, given)
    if out is not None:
        try:
            out.mkdir(parents=True, exist_ok=True)
            write_whole(out / "drones.yaml", dump_fleet(setup.fleet))
        except OSError as error:
            raise InputError(f"Cannot write to {out}: {error.strerror}. Choose another --out.") from None

    def announce(_uris: list[str]) -> None:
        if not quiet:
            say(f"# Serving until Ctrl-C. This is their fleet file, for --drones:\n{dump_fleet(setup.fleet)}")

    serve(
        setup.starts,
        setup.settings.virtual,
        seed=setup.settings.seed,
        out=out,
        stopping=stopping,
        ready=announce,
    )
