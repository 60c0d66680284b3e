"""How well one connection works."""

import math
import statistics
from collections import deque

from swarm_planner.crazyflie.traffic_budget import STATE_PERIOD

_WINDOW = 2.0  # s


class Quality:
    """Times are seconds on the bridge's clock. One thread notes, and any may read."""

    def __init__(self) -> None:
        self._round_trips: deque[float] = deque(maxlen=5)
        self._arrivals: deque[float] = deque(maxlen=round(_WINDOW / STATE_PERIOD))
        self._first = math.inf
        self._offset = math.inf  # our clock less the drone's, by the quickest sample
        self._measured = -math.inf
        self._echoed = -math.inf  # when the last echo to come back was sent

    @property
    def latency(self) -> float:
        """The median of the last round trips; NaN before the third."""
        round_trips = self._round_trips.copy()
        return statistics.median(round_trips) if len(round_trips) >= 3 else math.nan

    def share(self, now: float) -> float:
        """The share of the recent telemetry that has arrived."""
        span = min(now - self._first, _WINDOW)
        if span <= 0:
            return 0.0
        return min(1.0, sum(now - each <= span for each in self._arrivals.copy()) * STATE_PERIOD / span)

    def note_echo(self, now: float, sent: float) -> None:
        self._round_trips.append(now - sent)
        self._echoed = max(self._echoed, sent)

    def note_sample(self, now: float, stamp: float) -> float:
        """Note a sample with the drone's `stamp`, and return when it was measured.

        The firmware queues up to 200 packets for a slow radio, so a new arrival can be seconds old.
        """
        self._first = min(self._first, now)
        self._arrivals.append(now)
        # It left the queue after the last echo, so it is newer, however the drone's clock drifts or wraps.
        self._offset = min(max(self._offset, self._echoed - stamp), now - stamp)
        self._measured = min(now, max(stamp + self._offset, self._measured + 1e-3))
        return self._measured
