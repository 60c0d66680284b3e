"""The `swarm-planner` command. Each subcommand imports what it needs only when it runs."""

import sys

import typer

from swarm_planner.cli import (
    campaign,
    check,
    compare,
    demo,
    replay,
    show_settings,
    simulate,
    size,
    virtual_drones,
    warm_up,
)
from swarm_planner.console import report_failure
from swarm_planner.errors import InputError, RunError

app = typer.Typer(
    help="Plan and fly UAV swarms that give cell coverage and ferry delay-tolerant messages.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("demo")(demo.demo)
app.command("virtual-drones", short_help="Serve virtual Crazyflies on this computer.")(
    virtual_drones.virtual_drones
)
app.command("check")(check.check)
app.command("campaign", short_help="Try the failsafes against random faults.")(campaign.campaign)
app.command("simulate", short_help="Run one mission offline, and measure it.")(simulate.simulate)
app.command("compare")(compare.compare)
app.command("size", short_help="Find the fewest UAVs, spares and pads.")(size.size)
app.command("replay")(replay.replay)
app.command("settings", short_help="Print every setting and its meaning.")(show_settings.show_settings)
app.command("warm-up", short_help="Compile the numerical code ahead of time.")(warm_up.warm_up)


def main() -> None:
    if sys.argv[1:2] == ["node"]:
        # The entry of the executables that `ros2 run` finds. ROS reads their arguments, not Typer.
        from swarm_planner.nodes.__main__ import run

        run(sys.argv[2:])
    try:
        app(prog_name="swarm-planner")
    except (InputError, RunError) as error:
        sys.exit(report_failure(error))
