"""How well one connection works."""

import math
import statistics
from collections import deque

from swarm_planner.crazyflie.traffic_budget import STATE_PERIOD

_WINDOW = 2.0  # s
_CLOCK_DRIFT = 1e-4  # s for each second, more than that of two crystals


class Quality:
    """Times are seconds on the bridge's clock. One thread notes, and any may read."""

    def __init__(self) -> None:
        self._round_trips: deque[float] = deque(maxlen=5)
        self._arrivals: deque[float] = deque(maxlen=round(_WINDOW / STATE_PERIOD))
        self._first = math.inf
        self._offset = math.inf  # our clock less the drone's, by the quickest sample
        self._measured = -math.inf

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

    def note_echo(self, round_trip: float) -> None:
        self._round_trips.append(round_trip)

    def note_sample(self, now: float, stamp: float) -> float:
        """Note a sample with the drone's `stamp`, and return when it was measured.

        The firmware queues up to 200 packets for a slow radio, so a new arrival can be seconds old.
        """
        self._first = min(self._first, now)
        self._arrivals.append(now)
        self._offset = min(self._offset + _CLOCK_DRIFT * STATE_PERIOD, now - stamp)
        # Echoes wait in the same queue, and their bound holds even when the drone's clock wraps.
        lag = min(now - stamp - self._offset, self._round_trips[-1] if self._round_trips else 0.0)
        self._measured = min(now, max(now - lag, self._measured + 1e-3))
        return self._measured
