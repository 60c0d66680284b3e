"""How long the search for an order may take."""

import math
import time

from swarm_planner.ferry.planner import Mission


class Budget:
    """Wall time from now. Without a limit, a search stops by its own count of steps, and so is repeatable."""

    def __init__(self, seconds: float = math.inf) -> None:
        self._seconds, self._began = seconds, time.monotonic()

    @classmethod
    def of(cls, mission: Mission) -> "Budget":
        return cls(mission.ferry.order_budget if mission.real_time else math.inf)

    @property
    def used(self) -> float:
        """The share that has gone: 1 or more once the time is up."""
        return (time.monotonic() - self._began) / self._seconds


UNLIMITED = Budget()
