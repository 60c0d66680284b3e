"""A process of the local pool: pickled jobs come in on stdin, and their outcomes leave on stdout."""

import contextlib
import os
import pickle
import queue
import sys
import threading
from typing import BinaryIO


def main() -> None:
    # The pipes get descriptors of their own, as a user's planner may print or ask for input.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()

    from swarm_planner.study.sweep.job import run_job

    with contextlib.suppress(BrokenPipeError):
        while True:
            outcome = run_job(pickle.loads(jobs.get()))
            sys.stdout.flush()
            pickle.dump(outcome, replies)
            replies.flush()


def _listen(requests: BinaryIO, jobs: "queue.SimpleQueue[bytes]") -> None:
    """Ends the process as soon as its parent has gone, even in the middle of a run."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)
