"""Jobs in, figures out. Each run is kept as it finishes, and never made again."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from pathlib import Path

from swarm_planner.errors import InputError, RunError
from swarm_planner.study.sweep.cluster import ClusterPool
from swarm_planner.study.sweep.job import Failure, Figures, Job, Outcome
from swarm_planner.study.sweep.pool import InProcess, LocalPool, Pool, count_cores
from swarm_planner.study.sweep.store import Store

_POLL = 1.0  # s, after which a cluster may have grown or gone


class Runner:
    """Makes runs on `workers` processes (one for each core if unset), or on the cluster at `scheduler`.

    Use it in a `with` block. Its processes last from one call of `run` to the next. `tell` hears lines
    for the user, such as that a run has failed.
    """

    def __init__(
        self,
        folder: Path,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        tell: Callable[[str], None] = lambda line: None,
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"--workers {workers}: give 1 or more.")
        if workers is not None and scheduler is not None:
            raise InputError("Give --workers or --scheduler, not both: a cluster has its own workers.")
        self._workers, self._scheduler, self._tell = workers, scheduler, tell
        self._store = Store(folder)
        self._pool: Pool | None = None

    def __enter__(self) -> "Runner":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.close()

    def run(
        self, jobs: Sequence[Job], progress: Callable[[int, int], None] = lambda done, total: None
    ) -> list[Figures]:
        """The figures of each job, in order. If any run fails, the others are made before this raises.

        `progress` hears how many distinct runs are done, of how many: first those found on disk.
        """
        distinct = {job.key: job for job in reversed(jobs)}
        found = {key: figures for key, job in distinct.items() if (figures := self._store.read(job))}
        missing = [distinct[key] for key in dict.fromkeys(job.key for job in jobs) if key not in found]
        failed: list[tuple[Job, Failure]] = []
        progress(len(found), len(distinct))
        try:
            for job, outcome in self._outcomes(missing):
                if isinstance(outcome, Failure):
                    if all(outcome != earlier for _, earlier in failed):
                        self._tell(f"Failed: {_describe(job, outcome)}")
                    failed.append((job, outcome))
                else:
                    found[job.key] = outcome
                progress(len(found) + len(failed), len(distinct))
        except BaseException:
            self.close()
            raise
        if failed:
            kind = InputError if failed[0][1].bad_input else RunError
            raise kind(f"{len(failed)} of {len(distinct)} runs failed. The first: {_describe(*failed[0])}")
        return [dict(found[job.key]) for job in jobs]

    def _outcomes(self, jobs: list[Job]) -> Iterator[tuple[Job, Outcome]]:
        waiting, in_hand = jobs[::-1], dict[Future[Outcome], Job]()
        while waiting or in_hand:
            pool = self._pool = self._pool or self._open()
            for _ in range(min(pool.capacity() - len(in_hand), len(waiting))):
                job = waiting.pop()
                in_hand[pool.submit(job)] = job
            done = wait(in_hand, _POLL, FIRST_COMPLETED).done
            ended = [(in_hand.pop(future), _outcome_of(future)) for future in done]
            for job, outcome in ended:
                if not isinstance(outcome, Failure):
                    self._store.write(job, outcome)
            yield from ended

    def _open(self) -> Pool:
        if self._scheduler is not None:
            return ClusterPool(self._scheduler, self._tell)
        return InProcess() if self._workers == 1 else LocalPool(self._workers or count_cores())


def _outcome_of(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        return Failure("The scheduler gave it up.")
    except Exception as error:
        return Failure(f"{type(error).__name__}: {error}")


def _describe(job: Job, failure: Failure) -> str:
    return f"{job.label or job.settings.ferry.planner}: {failure.cause}"
