"""What the planner is told of the users: their reports, which may be late and inexact."""

from collections import deque
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.timeline import walk

_STREAM = 0x5E  # keeps these draws apart from others made from the same seed


class Report(NamedTuple):
    users: Floats  # (M, 2) m, those known to be present
    user_ids: Ints  # (M,) their rows in the trace
    contacts: Contacts
    ages: Floats  # (M,) s since each user was there


class Reports:
    """One report for each of `times`. A UAV reports its own contacts at once; users' take the delay."""

    def __init__(self, trace: Trace, settings: Settings, times: Floats) -> None:
        self._study = settings.study
        self._random = np.random.default_rng([settings.seed, _STREAM])
        told = times - settings.study.report_delay
        self._past = zip(told.tolist(), walk(trace, told), strict=True)
        self._ready: list[Contacts] = []
        self._late: deque[tuple[float, Contacts]] = deque()

    def note(self, time: float, contacts: Contacts) -> None:
        """Take in the contacts of the step that ended at `time`."""
        if self._study.report_delay:
            with_uav = contacts.is_uav[:, 0] | contacts.is_uav[:, 1]
            self._late.append((time, contacts[~with_uav]))
            contacts = contacts[with_uav]
        self._ready.append(contacts)

    def next(self) -> Report:
        time, users = next(self._past)
        if self._study.position_noise:
            users = users + self._random.normal(0, self._study.position_noise, users.shape)
        while self._late and self._late[0][0] <= time:
            self._ready.append(self._late.popleft()[1])
        contacts, self._ready = Contacts.join(self._ready), []
        ids = np.flatnonzero(~np.isnan(users[:, 0]))
        return Report(users[ids], ids, contacts, np.full(len(ids), self._study.report_delay))
