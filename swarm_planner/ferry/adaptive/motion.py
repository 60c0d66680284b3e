"""Where users are and where they are going, from reports that may be noisy and late."""

import math

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import allocating_entry

_BEND = math.sqrt(3 * math.pi)  # the mean length of a second difference, for unit noise on each axis
_MEMORY = 0.9  # of the running sums, from one look back to the next


class Motion:
    """An alpha-beta filter that measures the reports' noise, and for how long users keep their course."""

    def __init__(self, unit: float, speed: float) -> None:
        self.noise = 0.0  # m, on each axis
        self.persistence = 4 * unit  # s
        self.positions: Floats = np.empty((0, 2))  # (M, 2) m, now
        self.velocities: Floats = np.empty((0, 2))  # (M, 2) m/s
        self._unit, self._speed = unit, speed
        # For each user: the filter's position and velocity, the last two reports, and an earlier velocity.
        self._state = np.empty((0, 5, 2))
        self._reported = np.empty(0)  # (M,) s
        self._looked_back = -math.inf
        self._kept = self._had = 0.0

    def regroup(self, previous: Ints, reports: Floats) -> None:
        """Follow a change of users: `previous` is the (M,) row that each had before, or -1."""
        state = np.zeros((len(previous), 5, 2))
        state[:, 0] = state[:, 2] = state[:, 3] = reports
        reported, known = np.full(len(previous), -np.inf), previous >= 0
        state[known], reported[known] = self._state[previous[known]], self._reported[previous[known]]
        self._state, self._reported = state, reported

    def update(self, time: float, reports: Floats, ages: Floats) -> None:
        """Take in (M, 2) `reports` that are (M,) `ages` seconds old."""
        jitter, self.positions, self.velocities = _filter(
            self._state,
            self._reported,
            time,
            reports,
            ages,
            self.noise,
            self._speed,
            self._unit,
            self.persistence,
        )
        if jitter >= 0:
            self.noise += 0.1 * (jitter / _BEND - self.noise)
        if time - self._looked_back >= 2 * self._unit:
            self._look_back(time)

    def ahead(self, leads: Floats) -> Floats:
        """(F, M, 2) m, where users are expected in each of (F,) `leads` seconds."""
        runs = -self.persistence * np.expm1(-leads / self.persistence)
        return self.positions + runs[:, None, None] * self.velocities

    def _look_back(self, time: float) -> None:
        earlier = self._state[:, 4]
        self._kept = _MEMORY * self._kept + float((earlier * self.velocities).sum())
        self._had = _MEMORY * self._had + float((earlier * earlier).sum())
        if self._had > 0:
            self.persistence = -2 * self._unit / math.log(min(max(self._kept / self._had, 0.05), 0.95))
        self._state[:, 4], self._looked_back = self.velocities, time


@allocating_entry
def _filter(
    state: Floats,
    reported: Floats,
    time: float,
    reports: Floats,
    ages: Floats,
    noise: float,
    speed: float,
    unit: float,
    persistence: float,
) -> tuple[float, Floats, Floats]:
    positions, velocities = np.empty_like(reports), np.empty_like(reports)
    jitter, fresh = 0.0, 0
    for user in range(len(reports)):
        own, step = state[user], time - ages[user] - reported[user]
        if step > 1e-6:
            reported[user] = time - ages[user]
            miss_x = reports[user, 0] - own[0, 0] - min(step, unit) * own[1, 0]
            miss_y = reports[user, 1] - own[0, 1] - min(step, unit) * own[1, 1]
            # Kalata's gains, for users who gain a twentieth of a UAV's speed in a unit of time.
            index = speed / (20 * unit) * min(step, unit) ** 2 / max(noise, 1e-9)
            root = 4 / (4 + index + math.sqrt(8 * index + index * index))
            alpha, beta = 1 - root * root, min(2 * (1 - root) ** 2, 1.0)
            jumped = step > 2 * unit or math.hypot(miss_x, miss_y) > speed * step + 5 * noise
            bend = 0.0
            for axis, miss in enumerate((miss_x, miss_y)):
                report = reports[user, axis]
                bend += (report - 2 * own[2, axis] + own[3, axis]) ** 2
                own[0, axis] = report if jumped else report - (1 - alpha) * miss
                own[1, axis] = 0.0 if jumped else own[1, axis] + beta * miss / step
                own[3, axis], own[2, axis] = own[2, axis], report
            if step <= 2 * unit:
                # Clipped, so that the few users who turn do not pass for noise.
                jitter += min(math.sqrt(bend), 2 * noise * _BEND + 4e-3 * speed * unit)
                fresh += 1
        pace = own[1, 0] ** 2 + own[1, 1] ** 2
        trust = pace / (pace + (noise / unit) ** 2 + 1e-12)  # so that noise does not set a still user moving
        run = -persistence * math.expm1(-ages[user] / persistence)
        for axis in range(2):
            velocities[user, axis] = trust * own[1, axis] * (1 - run / persistence)
            positions[user, axis] = own[0, axis] + trust * own[1, axis] * run
    return (jitter / fresh if fresh else -1.0), positions, velocities
