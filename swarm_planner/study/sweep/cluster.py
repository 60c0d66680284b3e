"""Runs on a dask.distributed cluster. A job carries its trace and planner file, so no disk is shared."""

import pickle
import tempfile
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

from swarm_planner.errors import InputError, RunError
from swarm_planner.study.sweep.digests import code_digest, planner_file
from swarm_planner.study.sweep.job import Failure, Job, Outcome, run_job

CONNECT_TIMEOUT = 10.0  # s
_AHEAD = 2  # jobs in hand for each of the cluster's threads, so that none waits for the network


class ClusterPool:
    """The scheduler holds each job until it is done, and gives a dead worker's jobs to another."""

    def __init__(self, address: str, tell: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs dask: pip install 'swarm_planner[cluster]'.") from None
        if not address.strip():  # dask would start a cluster of its own
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786.")
        self._address, self._tell = address, tell
        self._had_workers = True
        try:
            self._client = Client(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            cause = "nothing answers there" if isinstance(error, OSError) else str(error).rstrip(".")
            raise InputError(
                f"Cannot reach a dask scheduler at {address}: {cause}. Give the address that "
                "`dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None
        self._executor = self._client.get_executor(pure=False)

    def capacity(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:  # dask has many ways to say so
            raise self._lost() from None
        if self._had_workers and not threads:
            self._tell(f"The cluster at {self._address} has no workers. Waiting for one.")
        self._had_workers = bool(threads)
        return max(_AHEAD * threads, 1)

    def submit(self, job: Job) -> Future[Outcome]:
        file = planner_file(job.settings.ferry.planner)
        try:
            # As bytes, which neither the scheduler nor a worker of another version tries to make sense of.
            return self._executor.submit(
                run_shipped, code_digest(), pickle.dumps(job), file and file.read_bytes()
            )
        except Exception:
            if self._client.status != "running":
                raise self._lost() from None
            raise

    def close(self) -> None:
        self._client.close()

    def _lost(self) -> RunError:
        return RunError(f"The connection to the scheduler at {self._address} was lost.")


def run_shipped(code: str, pickled_job: bytes, planner_source: bytes | None) -> Outcome:
    """What a worker of the cluster runs."""
    if code != code_digest():
        return Failure("A worker has another version of swarm_planner. Install the same one everywhere.")
    job = pickle.loads(pickled_job)
    if planner_source is None:
        return run_job(job)
    home, _, name = job.settings.ferry.planner.rpartition(":")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, Path(home).name)
        file.write_bytes(planner_source)
        ferry = job.settings.ferry.model_copy(update={"planner": f"{file}:{name}"})
        outcome = run_job(Job(job.settings.model_copy(update={"ferry": ferry}), job.trace))
    if isinstance(outcome, Failure):
        return outcome._replace(cause=outcome.cause.replace(str(file), home))
    return outcome
