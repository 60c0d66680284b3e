"""The city demo: the same processes as `swarm-planner demo`, which is asked for their list.

`ros2` may run on another Python than the package's, so nothing of the package is imported here.
"""

import json
import shlex
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, ExecuteProcess, LogInfo, OpaqueFunction, Shutdown
from launch.conditions import evaluate_condition_expression
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration

ARGUMENTS = {
    "drones": "A crazyflies.yaml; virtual drones without one",
    "config": "A YAML file of settings",
    "set": "Single settings, as key=value with spaces between",
    "planner": "The planner's name",
    "duration": "Wall seconds in the air",
    "out": "Folder for the results",
}


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value="", description=text)
                for name, text in ARGUMENTS.items()
            ),
            DeclareLaunchArgument("rviz", default_value="false", description="Open RViz as well"),
            OpaqueFunction(function=_start),
        ]
    )


def _start(context: LaunchContext) -> list[Action]:
    given = {name: LaunchConfiguration(name).perform(context) for name in ARGUMENTS}
    overrides = shlex.split(given.pop("set"))
    if planner := given.pop("planner"):
        overrides.append(f"ferry.planner={planner}")
    command = [str(Path(get_package_prefix("swarm_planner"), "bin", "swarm-planner")), "demo", "--describe"]
    command += [f"--{name}={value}" for name, value in given.items() if value]
    command += [f"--set={override}" for override in overrides]
    if evaluate_condition_expression(context, [LaunchConfiguration("rviz")]):
        command.append("--rviz")
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    if answer.returncode:
        raise RuntimeError(answer.stderr.strip().rpartition("\n")[2])
    description = json.loads(answer.stdout.splitlines()[-1])
    return [_execute(process, description, process["restarts"]) for process in description["processes"]]


def _execute(process: dict[str, Any], description: dict[str, Any], restarts: int) -> ExecuteProcess:
    def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        if context.is_shutdown or not process["essential"]:
            return []
        if restarts and event.returncode not in description["deliberate_exits"]:
            again = _execute(process, description, restarts - 1)
            return [LogInfo(msg=f"Starting {process['name']} again."), again]
        return [Shutdown(reason=f"{process['name']} has ended")]

    return ExecuteProcess(
        cmd=process["command"],
        name=process["name"],
        additional_env=description["environment"],
        output="screen",
        # The default of 5 s would end the bridges in the middle of a landing.
        sigterm_timeout=str(description["stop_timeout"]),
        on_exit=on_exit,
    )
