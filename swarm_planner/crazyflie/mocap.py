"""One drone's poses from motion capture."""

import math
from typing import NamedTuple

_TOP_SPEED = 5.0  # m/s; a pose that moves faster belongs to another marker
_JITTER = 0.15  # m, for poses that arrive in a burst

Quaternion = tuple[float, float, float, float]  # x, y, z, w


class Fix(NamedTuple):
    time: float  # s on the bridge's clock, when it arrived
    position: tuple[float, float, float]  # arena m
    orientation: Quaternion | None

    @property
    def turn(self) -> float:
        """Degrees away from standing level and facing +x; 0 with no orientation."""
        return math.degrees(2 * math.acos(min(abs(self.orientation[3]), 1))) if self.orientation else 0.0


class Mocap:
    def __init__(self, timeout: float) -> None:
        self.latest: Fix | None = None
        self._timeout = timeout
        self._stamp = 0.0

    def is_fresh(self, now: float) -> bool:
        return self.latest is not None and now - self.latest.time <= self._timeout

    def take(self, now: float, stamp: float, position: tuple[float, float, float], turn: Quaternion) -> Fix:
        """Accept a pose, or raise ValueError with the reason. `stamp` is the sender's; 0 for none."""
        if stamp and stamp == self._stamp:
            raise ValueError("its stamp has not changed, so the tracker may have lost the drone")
        if self.latest is not None:
            jump = math.dist(position, self.latest.position)
            # Once the poses have timed out the drone lands, and can be found anywhere.
            if self.is_fresh(now) and jump > _JITTER + _TOP_SPEED * min(now - self.latest.time, 0.05):
                raise ValueError(f"it is {jump:.2f} m from the last, so the tracker may have swapped markers")
        self._stamp, self.latest = stamp, Fix(now, position, _orientation(turn))
        return self.latest


def _orientation(turn: Quaternion) -> Quaternion | None:
    """A tracker of single markers sends NaN, zeros or ROS's default, and no measurement is that exact."""
    if not abs(math.hypot(*turn) - 1) < 0.01 or not any(turn[:3]):
        return None
    return turn
