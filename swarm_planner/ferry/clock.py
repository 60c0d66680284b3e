"""When the next rotation is due, in mission seconds."""

from typing import Protocol

from swarm_planner.ferry.planner import Mission

SLACK = 1e-6  # s, so that rounding in a sum of epochs does not cost a whole epoch


def arrival_timeout(mission: Mission) -> float:
    """How long to wait for a UAV to arrive, s."""
    return mission.ferry.arrival_timeout or 2 * mission.area.diameter / mission.speed


class Clock(Protocol):
    def tick(self, time: float, arrived: bool) -> bool:
        """Whether to rotate now."""
        ...


class RotationClock:
    """`fixed` counts the interval from the last rotation, and `dwell` from when all have arrived."""

    def __init__(self, mission: Mission) -> None:
        self._interval = mission.ferry.rotation_interval
        self._dwell = mission.ferry.timing == "dwell"
        self._timeout = arrival_timeout(mission)
        self._latest: float | None = None
        self._due = 0.0

    def tick(self, time: float, arrived: bool) -> bool:
        """Whether to rotate now. If so, the wait for the next rotation begins."""
        if self._latest is None or time < self._latest - self._interval:
            self._restart(time)  # the first call, or the source of time was restarted
        self._latest = time
        if self._dwell and arrived:
            self._due = min(self._due, time + self._interval)
        if time < self._due - SLACK:
            return False
        # Late calls must not make a fixed beat drift, nor a long gap bring a burst of rotations.
        on_beat = not self._dwell and time - self._due < self._interval / 2
        self._restart(self._due if on_beat else time)
        return True

    def _restart(self, time: float) -> None:
        self._due = time + self._interval + (self._timeout if self._dwell else 0.0)
