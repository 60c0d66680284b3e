"""`python -m swarm_planner.nodes NAME [--ros-args ...]` runs one node until it is told to stop."""

import contextlib
import os
import pkgutil
import sys
import traceback

from swarm_planner.console import report_failure
from swarm_planner.errors import InputError, RunError
from swarm_planner.nodes.discovery import discovery_environment
from swarm_planner.stopping import stop_on_signals

NODES = {
    "bridge": "bridge_host:BridgeHost",
    "cluster_tracker": "cluster_tracker:ClusterTrackerNode",
    "demo_director": "demo_director:DemoDirector",
    "ferry_scheduler": "ferry_scheduler:FerryScheduler",
    "mission_monitor": "mission_monitor:MissionMonitor",
    "recorder": "recorder:Recorder",
    "user_source": "user_source:UserSource",
    "view": "view:ViewNode",
}
STOP = "--stop"  # after the name: start only to wind down, as a bridge does by landing its drones
CRASHED = 70  # unlike 0, 1 and 2, this status has a launcher start the node again


def main(arguments: list[str]) -> int:
    # Before the slow imports, during which Ctrl-C would otherwise print a traceback.
    stopping = stop_on_signals()
    try:
        os.environ.update(discovery_environment())
        if not arguments or arguments[0] not in NODES:
            raise InputError(f"Name a node: {', '.join(NODES)}.")
        if STOP in arguments:
            stopping.set()
        try:
            from swarm_planner.nodes.spin import spin
        except ImportError as error:
            raise RunError(f"ROS 2 cannot be loaded ({error}). Source your ROS 2 install.") from None
        return spin(pkgutil.resolve_name(f"swarm_planner.nodes.{NODES[arguments[0]]}"), arguments, stopping)
    except (InputError, RunError) as error:
        return report_failure(error)
    except Exception:
        traceback.print_exc()
        return CRASHED


def run(arguments: list[str]) -> None:
    status = main(arguments)
    with contextlib.suppress(OSError):
        sys.stdout.flush()
    # Threads of cflib and DDS can hang or crash an orderly exit, long after the work is done.
    os._exit(status)


if __name__ == "__main__":
    run(sys.argv[1:])
