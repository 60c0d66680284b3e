"""Turns the ways in which a process is told to end into a flag, so that it can land first."""

import os
import signal
import threading
import time

# Set for the processes of a demo, which must not fly on once their launcher has been killed.
FOLLOW_PARENT = "SWARM_PLANNER_FOLLOW_PARENT"


def stop_on_signals() -> threading.Event:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # From a thread, as the handler may have interrupted code that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=stopping.set).start())
    if os.environ.pop(FOLLOW_PARENT, None):
        threading.Thread(target=_follow, args=(os.getppid(), stopping), daemon=True).start()
    return stopping


def _follow(parent: int, stopping: threading.Event) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    stopping.set()
