"""How long UAVs take to get somewhere, and where two can meet."""

import math
from dataclasses import dataclass

from swarm_planner.ferry.energy.crew import Duty, Uav


@dataclass(slots=True)
class Travel:
    speed: float  # m/s
    epoch: float  # s between orders
    climb_time: float  # s
    now: float = 0.0

    def time(self, start: complex, end: complex) -> float:
        return abs(end - start) / self.speed

    def advanced(self, start: complex, goal: complex, seconds: float) -> complex:
        way, reach = goal - start, self.speed * seconds
        return goal if abs(way) <= reach else start + way * (reach / abs(way))

    def sets_off(self, uav: Uav) -> float:
        """When it has finished its take-off, or could have."""
        return max(self.now, (self.now if uav.duty == Duty.PARKED else uav.since) + self.climb_time)

    def arrival(self, uav: Uav, place: complex) -> float:
        return self.sets_off(uav) + abs(place - uav.place) / self.speed

    def meeting(self, chaser: Uav, other: Uav) -> tuple[complex, float]:
        """Where and when `chaser` can first be with `other`, who flies to its goal and stays there."""
        way, gap = other.goal - other.place, chaser.place - other.place
        closing = (gap * way.conjugate()).real / abs(way) if way else 0.0
        # Both are equally fast, so they meet where the path crosses the bisector between them.
        run = min(abs(gap) ** 2 / (2 * closing), abs(way)) if closing > 0 else abs(way)
        epochs = math.ceil(run / self.speed / self.epoch)  # only at an epoch are they seen to be together
        place = self.advanced(other.place, other.goal, epochs * self.epoch)
        return place, max(self.arrival(chaser, place), self.now + self.time(other.place, place))
