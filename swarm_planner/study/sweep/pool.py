"""Runs on this machine's cores.

The standard library's process pool would fail every run in hand when one process dies, could not stop a
run at Ctrl-C, and would import the caller's script again in each process.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from swarm_planner.study.sweep.job import Failure, Job, Outcome, run_job

_TRIES = 2  # of a run whose process dies
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Pool(Protocol):
    def capacity(self) -> int:
        """How many jobs to keep in hand."""
        ...

    def submit(self, job: Job) -> Future[Outcome]: ...

    def close(self) -> None:
        """Stop at once, giving up the jobs in hand."""
        ...


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class InProcess:
    """One run at a time, where a debugger or a profiler can see it."""

    def capacity(self) -> int:
        return 1

    def submit(self, job: Job) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(run_job(job))
        return future

    def close(self) -> None:
        pass


class LocalPool:
    """Up to `size` processes, started as they are needed. A thread waits on each."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads = ThreadPoolExecutor(size)
        self._idle: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False

    def capacity(self) -> int:
        return self._size

    def submit(self, job: Job) -> Future[Outcome]:
        return self._threads.submit(self._run, job)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            with contextlib.suppress(OSError), process:
                pass  # closes its pipes and reaps it

    def _run(self, job: Job) -> Outcome:
        for _ in range(_TRIES):
            process = self._take()
            assert process.stdin
            assert process.stdout
            try:
                pickle.dump(pickle.dumps(job), process.stdin)
                process.stdin.flush()
                outcome = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                status = process.wait()
            else:
                self._idle.put(process)
                return outcome
        return Failure(
            f"Its process died {_TRIES} times, last with status {status}. If memory ran out, lower --workers."
        )

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise RuntimeError("the pool is closed")
            while not self._idle.empty():
                if (process := self._idle.get()).poll() is None:
                    return process
            # It finds the modules that this process finds, and no others that the working folder holds.
            start = (
                f"import sys; sys.path[:] = {list(map(str, sys.path))!r}; import {__package__}.worker as w"
            )
            process = subprocess.Popen(
                [sys.executable, "-c", f"{start}; w.main()"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=_ONE_THREAD | dict(os.environ),
                start_new_session=True,  # Ctrl-C is for the parent
            )
            self._processes.append(process)
            return process
