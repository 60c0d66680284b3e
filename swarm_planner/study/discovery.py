"""An offline run in which the users have to be found."""

import math
from collections import deque

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Bools, Floats
from swarm_planner.ferry.energy.crew import Posts
from swarm_planner.ferry.search.scouts import Scouts
from swarm_planner.ferry.search.sightings import Sightings, in_cells
from swarm_planner.settings import Settings
from swarm_planner.study.reports import Report

MOST = 0.9  # of the users, the time to find whom is reported
_SLACK = 1e-6  # s


class Discovery:
    """Lets through only the reports of users who were in a cell when they made them."""

    def __init__(self, settings: Settings, area: Area, users: int) -> None:
        self.found: Bools = np.zeros(users, bool)  # has been in a cell
        self._range, self._delay = settings.coverage.range, settings.study.report_delay
        self._sightings = Sightings(self._range)
        self._scouts = Scouts(settings.mission(area), settings.search)
        self._past: deque[tuple[float, Bools, Floats]] = deque()  # when, who was in a cell, and the UAVs
        self._appeared = np.zeros(users, bool)
        self._found_at = np.full(users, np.inf)  # s

    def sift(self, time: float, users: Floats, uavs: Floats, report: Report) -> Report:
        """From the true (M, 2) `users` and the (N, 2) `uavs` in the air, what the planner may be told."""
        heard = in_cells(users, uavs, self._range)
        self._found_at[heard & ~self.found] = time
        self.found |= heard
        self._appeared |= ~np.isnan(users[:, 0])
        self._scouts.look(time, uavs)
        self._past.append((time, heard, uavs))
        due = None
        while self._past and self._past[0][0] <= time - self._delay + _SLACK:
            due = self._past.popleft()
        if due is not None:
            told = due[1][report.user_ids]
            self._sightings.note(time - self._delay, report.users[told], report.user_ids[told], due[2])
        known = self._sightings.known(time)
        return Report(known.users, known.user_ids, self._sightings.reported(report.contacts), known.ages)

    def steer(self, time: float, posts: Posts, goals: Floats, report: Report) -> Floats:
        return self._scouts.steer(time, posts.ids, posts.positions, goals, report.users)

    def figures(self) -> dict[str, float]:
        return search_figures(self._found_at[self._appeared])


def search_figures(found_at: Floats) -> dict[str, float]:
    """From when each user was first in a cell, s; inf for never."""
    times = np.sort(found_at)
    if not len(times):
        return {"found": math.nan, "time_to_find_90_s": math.nan}
    most = float(times[math.ceil(MOST * len(times) - 1e-9) - 1])
    return {
        "found": float(np.isfinite(times).mean()),
        "time_to_find_90_s": most if math.isfinite(most) else math.nan,
    }
