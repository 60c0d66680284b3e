"""Resets a standing drone's estimator, and judges whether it has converged."""

import math
from collections import deque

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.parameters import Parameters
from swarm_planner.crazyflie.positioning import Source
from swarm_planner.flight.preflight import START_TOLERANCE
from swarm_planner.flight.telemetry import Check

CONVERGED_VARIANCE = 0.01  # m^2
STEADY_TIME = 1.0  # s
_MOST_SPREAD, _MOST_LOCO_SPREAD = 0.05, 0.15  # m by which a standing drone's estimate may wander
_GRACE = 0.3  # s for the pilot to see a closed gate, so that no reset can meet a take-off
_INITIAL = ("kalman.initialX", "kalman.initialY", "kalman.initialZ")


class Estimator:
    """`start` is (3,) arena m, and `timeout` the seconds that convergence may take."""

    def __init__(self, parameters: Parameters, start: Floats, timeout: float) -> None:
        self._parameters, self._start, self._timeout = parameters, start, timeout
        self._track: deque[tuple[float, Floats]] = deque()
        self._reset_for: Source | None = None
        self._reset_at = -math.inf
        self._unsettled_since: float | None = None

    @property
    def counts_from_start(self) -> bool:
        """Whether the drone has been told its start since it was switched on."""
        told = [self._parameters.get(name) or 0.0 for name in _INITIAL]
        return math.dist(told, self._start) < 1e-4

    def pause(self) -> None:
        """The drone is flying, or is not yet fit to be judged."""
        self._track.clear()
        self._unsettled_since = None

    def advance(self, now: float, source: Source, position: Floats, variance: float) -> Check:
        """Call several times a second while the drone stands. `position` is (3,) arena m, or NaN."""
        spread = self._spread(now, position)
        most = _MOST_LOCO_SPREAD if source == "loco" else _MOST_SPREAD
        if self._reset_for == source and variance <= CONVERGED_VARIANCE and spread <= most:
            self._unsettled_since = None
            return Check("estimator", "pass", f"converged, steady within {spread * 1000:.0f} mm")
        if self._unsettled_since is None:
            self._unsettled_since = now
        waited = now - self._unsettled_since
        overdue = waited > self._timeout
        # Only the operator knows where a Flow deck really is, so its reset is not tried again.
        again = overdue and source != "flow" and now - self._reset_at > self._timeout
        if again or (self._reset_for != source and waited > _GRACE):
            self._reset(now, source, position, variance)
        if not overdue:
            return Check("estimator", "wait", "waiting for its estimate to converge: leave it still")
        symptom = "does not converge" if not variance <= CONVERGED_VARIANCE else "keeps moving"
        cure = "leave it still, check the positioning system, and switch it off and on"
        return Check("estimator", "fail", f"its estimate {symptom} after {self._timeout:g} s: {cure}")

    def _spread(self, now: float, position: Floats) -> float:
        """Metres that the estimate has covered lately; infinite until it has been watched for long enough."""
        if not self._parameters.are_settled:
            self._track.clear()
        self._track.append((now, position))
        while len(self._track) > 1 and now - self._track[1][0] >= STEADY_TIME:
            self._track.popleft()
        points = np.array([point for _, point in self._track])
        if now - self._track[0][0] < STEADY_TIME or not np.isfinite(points).all():
            return math.inf
        return float(np.ptp(points, axis=0).max())

    def _reset(self, now: float, source: Source, position: Floats, variance: float) -> None:
        self._reset_for, self._reset_at = source, now
        self._track.clear()
        if source == "flow" and self.counts_from_start and math.dist(position, self._start) > START_TOLERANCE:
            return  # it has flown here, and a reset would have it believe that it is back on its start
        known = source != "flow" and variance <= CONVERGED_VARIANCE and np.isfinite(position).all()
        for name, value in zip(_INITIAL, (position if known else self._start).tolist(), strict=True):
            self._parameters.write(name, value)
        self._parameters.write("kalman.resetEstimation", 1)  # the firmware clears it
