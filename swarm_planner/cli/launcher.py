"""Starts the demo's processes and sees them out, as `ros2 launch` does with the launch file."""

import contextlib
import os
import signal
import subprocess
import time
from dataclasses import dataclass, replace

from swarm_planner.console import say
from swarm_planner.nodes.description import Description, Process
from swarm_planner.stopping import stop_on_signals


@dataclass
class _Child:
    process: Process
    handle: subprocess.Popen[bytes]
    restarts: int = 0


def launch(description: Description) -> int:
    """Run until an essential process ends or a signal comes, and return the exit status."""
    stopping = stop_on_signals()

    for note in description.notes:
        say(note)
    children: list[_Child] = []
    try:
        children += (_Child(process, _start(process, description)) for process in description.processes)
        while not stopping.wait(0.1):
            for child in children:
                status = child.handle.poll()
                if status is None:
                    continue
                if status not in description.deliberate_exits and child.restarts < child.process.restarts:
                    say(f"{child.process.name} died (status {status}); starting it again.")
                    child.handle, child.restarts = _start(child.process, description), child.restarts + 1
                elif child.process.essential:
                    stopping.set()
    finally:
        statuses = _stop(children, description)
    return 2 if 2 in statuses else int(any(statuses))


def _start(process: Process, description: Description) -> subprocess.Popen[bytes]:
    # In a session of its own, so that nothing from the terminal, such as Ctrl-Z, stops a bridge.
    return subprocess.Popen(
        process.command,
        env=os.environ | description.environment,
        stdin=None if process.keyboard and not _in_the_background() else subprocess.DEVNULL,
        start_new_session=True,
    )


def _in_the_background() -> bool:
    """There, what is typed is meant for the shell."""
    with contextlib.suppress(OSError):
        return os.tcgetpgrp(0) != os.getpgrp()
    return False


def _stop(children: list[_Child], description: Description) -> list[int]:
    """Each process sees the drones down before it ends, so all are told at once."""
    running = [child for child in children if child.handle.poll() is None]
    for child in running:
        child.handle.send_signal(signal.SIGINT)
    deadline = time.monotonic() + description.stop_timeout
    rescuers: dict[str, _Child] = {}
    while time.monotonic() < deadline:
        ended = all(child.handle.poll() is not None for child in (*children, *rescuers.values()))
        for child in children:
            command, name = child.process.last_resort, child.process.name
            died = child.handle.poll() not in (None, *description.deliberate_exits)
            if died and command and name not in rescuers:
                process, ended = replace(child.process, command=command), False
                rescuers[name] = _Child(process, _start(process, description))
                deadline = time.monotonic() + description.stop_timeout
        if ended:
            break
        time.sleep(0.05)
    statuses = []
    for child in (*children, *rescuers.values()):
        try:
            status = child.handle.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            child.handle.kill()
            status = child.handle.wait()
        # A process that was still starting has no handler yet, and nothing to finish.
        if child.process.essential and not (child in running and status in (-signal.SIGINT, 130)):
            if status not in description.deliberate_exits:
                say(f"{child.process.name} died (status {status}).")
            statuses.append(status)
    return statuses
