"""The planner's constants at each `ferry.priority`, and the scales that they are measured in.

They were tuned on the first three reference traces of each mobility model.
"""

import math
from dataclasses import dataclass

from swarm_planner.ferry.planner import Mission


@dataclass(frozen=True)
class Temper:
    """Times are in units of `unit_time`, and lengths in cell ranges. The defaults are the balanced ones."""

    news: float = 0.0075  # coverage given up to make news one crossing of the area fresher
    eagerness: float = 4.0  # how many times that may rise while the allowance goes unspent
    allowance: float = 0.96  # distance, as a share of what the paper's rotation would fly
    ferries: float = 0.12  # share of the fleet that holds no post
    moves: float = 1.0  # joint moves of posts tried in a unit of time
    depth: float = 5  # stops planned ahead
    replan: float = 1.2  # time between a UAV's plans
    lead: float = 1.6  # time for which users' movement is anticipated
    meet: float = 1.5  # distance from which an idle UAV comes out to a caller
    relaying: float = 0.6  # this and the rest are explained in `Prices`
    carrying: float = 0.5
    swapping: float = 1.5
    lasting: float = 60.0
    patience: float = 15.0
    horizon: float = 5.0

    @classmethod
    def at(cls, priority: float) -> "Temper":
        """Between the tuned points: by ratio where both values are above 0, and else by difference."""
        low, high = (_COVERAGE, cls()) if priority < 0.5 else (cls(), _DELIVERY)
        part = 2 * priority - (priority >= 0.5)
        pairs = zip(vars(low).values(), vars(high).values(), strict=True)
        return cls(*(a * (b / a) ** part if a and b else a + part * (b - a) for a, b in pairs))


_COVERAGE = Temper(news=0.00015, eagerness=1, allowance=0.47, ferries=0, moves=6, replan=0.8, lead=1.4)
_DELIVERY = Temper(
    news=0.21,
    eagerness=1,
    allowance=8,
    ferries=0,
    moves=2,
    depth=4,
    replan=0.4,
    lead=1,
    relaying=0.4,
    carrying=0.8,
    lasting=12,
    patience=2,
    horizon=2.5,
)


def unit_time(mission: Mission) -> float:
    """The time to fly one cell range, s."""
    return mission.cell_range / mission.speed


def crossing_time(mission: Mission) -> float:
    """The time to fly one side of a square with the area's diagonal, and at least two cell ranges, s."""
    return max(mission.area.diameter / math.sqrt(2), 2 * mission.cell_range) / mission.speed


def dwell_time(mission: Mission) -> float:
    """How long a UAV stays at a stop, s: enough to pass what was written in a few crossings."""
    return 3.2 * crossing_time(mission) * mission.link_load
