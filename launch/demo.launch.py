"""The city demo: the same processes as `swarm-planner demo`, which is asked for their list.

`ros2` may run on another Python than the package's, so nothing of the package is imported here.
"""

import contextlib
import json
import os
import shlex
import shutil
import signal
import stat
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix
from launch.action import Action
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    LogInfo,
    OpaqueFunction,
    RegisterEventHandler,
    Shutdown,
)
from launch.conditions import evaluate_condition_expression
from launch.event_handlers import OnProcessStart, OnShutdown
from launch.events.process import ProcessExited
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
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
    try:
        overrides = shlex.split(given.pop("set"))
    except ValueError as error:
        raise RuntimeError(f"set: {error}. Write it as set:='key=value key=value'.") from None
    if planner := given.pop("planner"):
        overrides.append(f"ferry.planner={planner}")
    command = [str(Path(get_package_prefix("swarm_planner"), "bin", "swarm-planner")), "demo", "--describe"]
    command += [f"--{name}={value}" for name, value in given.items() if value]
    command += [f"--set={override}" for override in overrides]
    if evaluate_condition_expression(context, [LaunchConfiguration("rviz")]):
        command.append("--rviz")
    answer = subprocess.run(command, capture_output=True, text=True, check=False)
    if answer.returncode:
        raise RuntimeError(answer.stderr.strip().rpartition("\n")[2].removeprefix("Error: "))
    description = json.loads(answer.stdout.splitlines()[-1])
    return [LogInfo(msg=note) for note in description["notes"]] + [
        action
        for process in description["processes"]
        for action in _execute(process, description, process["restarts"])
    ]


def _execute(process: dict[str, Any], description: dict[str, Any], restarts: int) -> list[Action]:
    name = process["name"]

    def on_exit(event: ProcessExited, context: LaunchContext) -> list[Action]:
        status = event.returncode
        interrupted = context.is_shutdown and status in (-signal.SIGINT, 130)  # while still starting
        if restarts and not context.is_shutdown and status not in description["deliberate_exits"]:
            return [LogInfo(msg=f"Starting {name} again."), *_execute(process, description, restarts - 1)]
        if process["last_resort"] and status not in description["deliberate_exits"]:
            # Launch starts no process once it is shutting down.
            environment = os.environ | description["environment"]
            subprocess.run(process["last_resort"], env=environment, start_new_session=True, check=False)
        if interrupted or not process["essential"]:
            return []
        if status:
            # Launch shuts down in order, and only an exception makes its own exit status 1.
            return [OpaqueFunction(function=_fail, args=[f"{name} failed with status {status}; see above."])]
        return [] if context.is_shutdown else [Shutdown(reason=f"{name} has ended")]

    def pass_on_shutdown(_event: object, context: LaunchContext) -> None:
        """Launch takes it that Ctrl-C has reached every process, and so tells none of them."""
        pid = (action.process_details or {}).get("pid")
        if context.is_shutdown and pid and action.return_code is None:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGINT)

    # In a session of its own, so that nothing from the terminal, such as Ctrl-Z, stops a bridge.
    detach = ["setsid"] if shutil.which("setsid") else []
    action = ExecuteProcess(
        cmd=[*(_keyboard() if process["keyboard"] else []), *detach, *process["command"]],
        name=name,
        additional_env=description["environment"],
        output="screen",
        # The default of 5 s would end the bridges in the middle of a landing.
        sigterm_timeout=str(description["stop_timeout"]),
        on_exit=on_exit,
    )
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=pass_on_shutdown)),
        RegisterEventHandler(OnProcessStart(target_action=action, on_start=pass_on_shutdown)),
        action,
    ]


def _keyboard() -> list[str]:
    """A prefix that gives a command our own standard input. Launch gives it a pipe that stays empty."""
    ours = f"/proc/{os.getpid()}/fd/0"
    try:
        os.close(os.open(ours, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY))
        with contextlib.suppress(OSError):
            if os.tcgetpgrp(0) != os.getpgrp():  # in the background, what is typed is meant for the shell
                return []
        # Opening a named pipe again would wait for a writer.
        if not stat.S_ISCHR(os.fstat(0).st_mode) and not os.readlink(ours).startswith("pipe:"):
            return []
    except OSError:
        return []
    return ["sh", "-c", 'exec "$@" <"$0"', ours]


def _fail(_context: LaunchContext, text: str) -> None:
    raise RuntimeError(text)
