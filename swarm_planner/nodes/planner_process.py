"""Runs a planner in a process of its own, where it can be slow, hang or crash. It imports no ROS."""

import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing import Pipe
from typing import NamedTuple

from swarm_planner.arrays import Floats
from swarm_planner.ferry.planner import Rotation
from swarm_planner.flight.situation import Situation
from swarm_planner.nodes.setup import Setup


class Ready(NamedTuple):
    needs_centroids: bool


class Plan(NamedTuple):
    ids: list[int]  # (D,) of the posts, or else rows in the fleet
    goals: Floats  # (D, 2) arena m
    rotation: Rotation | None


class Fault(NamedTuple):
    text: str
    fatal: bool = False  # the process is of no more use


class PlannerProcess:
    """Answers `Ready` or a `Fault` once it has started, and then a `Plan` or a `Fault` to each question."""

    def __init__(self, setup: Setup, name: str, wake: Callable[[], None] = lambda: None) -> None:
        """`wake` is called, from another thread, when there is an answer."""
        self.name = name
        self._wake = wake
        self._connection, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "swarm_planner.nodes.planner_worker", str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                start_new_session=True,  # out of Ctrl-C's reach; `close` ends it
            )
        self._answer: Future[Ready | Plan | Fault] | None = None
        self._courier = ThreadPoolExecutor(1)
        self._post((setup.settings, setup.area, len(setup.fleet), name))

    @property
    def waited(self) -> float | None:
        """Seconds for which an answer has been owed; None if none is."""
        return None if self._answer is None else time.monotonic() - self._asked

    def ask(self, situation: Situation) -> None:
        self._post(situation)

    def take(self) -> Ready | Plan | Fault | None:
        """The answer, once, if it has come. This never waits."""
        answer = self._answer
        if answer is None or not answer.done():
            return None
        self._answer = None
        return answer.result()

    def close(self) -> None:
        self._wake = lambda: None  # whoever was to be woken may be gone
        self._process.kill()
        self._courier.submit(self._process.wait)
        self._courier.submit(self._connection.close)
        self._courier.shutdown(wait=False)

    def _post(self, question: object) -> None:
        self._asked = time.monotonic()
        answer = self._courier.submit(self._exchange, question)
        self._answer = answer
        answer.add_done_callback(lambda _: self._wake())

    def _exchange(self, question: object) -> Ready | Plan | Fault:
        try:
            self._connection.send(question)
            return self._connection.recv()
        except (EOFError, OSError):
            return Fault(f"The planner {self.name} died (status {self._process.wait()}).", fatal=True)
