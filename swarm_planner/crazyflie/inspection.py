"""The preflight checks of a whole fleet, with no pilot that could start a motor."""

import time
from collections.abc import Callable, Sequence

import numpy as np

from swarm_planner.crazyflie.link import SLOW_HANDSHAKE, Link
from swarm_planner.flight.preflight import Preflight
from swarm_planner.flight.telemetry import Check

Checklist = tuple[Check, ...]

_PERIOD = 0.1  # s
_STALE = 1.0  # s
_CONFIRMATION = 2.0  # s for which a failure must last; poses, for one, may be about to arrive


def inspect(
    links: Sequence[Link], connect_timeout: float, estimator_timeout: float, pause: Callable[[float], None]
) -> list[Checklist]:
    """Start the links, and return each drone's checklist once it has settled. `pause` lets seconds pass."""
    inspections = [_Inspection(link, connect_timeout, estimator_timeout) for link in links]
    try:
        for link in links:
            link.start()
        while not all([each.is_settled(time.monotonic()) for each in inspections]):
            pause(_PERIOD)
    finally:
        for link in links:
            link.close()
        for link in links:
            link.join()
    return [each.checklist for each in inspections]


class _Inspection:
    def __init__(self, link: Link, connect_timeout: float, estimator_timeout: float) -> None:
        self.checklist: Checklist = ()
        self._link, self._preflight = link, Preflight()
        self._connect_timeout = connect_timeout
        self._limit = SLOW_HANDSHAKE * connect_timeout + estimator_timeout + _CONFIRMATION
        self._reported_at: float | None = None
        self._sound_at = time.monotonic()  # when nothing had failed

    def is_settled(self, now: float) -> bool:
        link, latest = self._link, self._link.telemetry
        if latest is None or now - latest.time > _STALE:
            self.checklist = (Check("link", "fail", link.trouble),)
        else:
            self._preflight.obstacle(latest, np.array(link.drone.start))
            self.checklist = self._preflight.checklist
        if latest is None:
            self._sound_at = now
            return link.is_absent(self._connect_timeout)
        self._reported_at = self._reported_at or now
        verdicts = {check.verdict for check in self.checklist}
        if "fail" not in verdicts:
            self._sound_at = now
        passed = not verdicts & {"fail", "wait"}
        return passed or now - self._sound_at > _CONFIRMATION or now - self._reported_at > self._limit
