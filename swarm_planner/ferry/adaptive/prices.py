"""What coverage, news and distance are worth against one another.

Worth is counted in seconds of full coverage. The constants were tuned on the reference traces 1 to 3 of
each model, and are in units of the mission's own range, speed and area.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarm_planner.ferry.planner import Mission


class Prices(NamedTuple):
    """What one UAV plans with."""

    per_metre: float
    per_age: float  # for keeping the mean age of news 1 s lower, for 1 s
    collecting: float  # weight of fetching a user's own messages
    relaying: float  # weight of giving news to another UAV
    carrying: float  # weight of this UAV having news
    swapping: float  # weight of the news that two UAVs bring to one another's users by swapping posts
    lasting: float  # s for which even a slight lead in news stays useful
    patience: float  # s after which a gain counts half
    horizon: float  # s for which a post stays as good
    settling: float  # s for which a new arrangement of posts stays better
    nearby: float  # m, within which nearness does not get a stop on the shortlist
    chases: bool  # flies to UAVs that are on errands too
    speed: float  # m/s
    touch: float  # m, how near a call comes
    pause: float  # s that a call takes
    tick: float  # s, the unit of news


@dataclass(frozen=True)
class Temper:
    """The planner's constants at one `ferry.priority`. Lengths are in cell ranges, times in flights of one."""

    news: float  # coverage given up to make news one crossing of the area fresher
    allowance: float  # distance, as a share of what the paper's rotation would fly
    ferries: float  # share of the fleet
    moves: float  # joint moves tried in a unit of time
    collecting: float = 1.2
    relaying: float = 0.6
    carrying: float = 0.5
    swapping: float = 1.5
    eagerness: float = 1.0
    depth: float = 5
    lasting: float = 12.0
    patience: float = 15.0
    horizon: float = 5.0
    settling: float = 8.0
    ferry_zeal: float = 3.0
    ferry_relaying: float = 1.0
    ferry_collecting: float = 1.2
    ferry_carrying: float = 0.5
    ferry_patience: float = 15.0
    ferry_nearby: float = 1.0
    meet: float = 1.5
    chases: float = 0.0
    replan: float = 1.2
    lead: float = 1.8
    dwell: float = 0.6

    @classmethod
    def at(cls, priority: float) -> "Temper":
        """Between the tuned points: by ratio where both values are above 0, and else by difference."""
        low, high = (_COVERAGE, _BALANCED) if priority < 0.5 else (_BALANCED, _DELIVERY)
        part = 2 * priority - (priority >= 0.5)
        pairs = zip(vars(low).values(), vars(high).values(), strict=True)
        return cls(*(a * (b / a) ** part if a and b else a + part * (b - a) for a, b in pairs))


_COVERAGE = Temper(news=0.0003, allowance=0.47, ferries=0.0, moves=6.0, replan=0.8, settling=12.0, lead=1.4)
_BALANCED = Temper(news=0.017, allowance=0.92, ferries=0.12, moves=0.4, eagerness=4.0)
_DELIVERY = Temper(news=0.2, allowance=8.0, ferries=0.0, moves=1.0, patience=2.0, chases=1.0, replan=0.6)


def unit_time(mission: Mission) -> float:
    """The time to fly one cell range, s."""
    return mission.cell_range / mission.speed


def crossing_time(mission: Mission) -> float:
    """The time to fly along one side of a square with the area's diagonal, or two cells if that is more, s."""
    return max(mission.area.diameter / math.sqrt(2), 2 * mission.cell_range) / mission.speed


def dwell_time(mission: Mission, temper: Temper) -> float:
    """How long a UAV stays at a stop for messages to pass, s."""
    return temper.dwell * mission.link_load * 4 * crossing_time(mission)


def make_prices(
    mission: Mission, temper: Temper, uavs: int, fare: float, eagerness: float, noise: float
) -> tuple[Prices, Prices]:
    """For a UAV with a post, and for a ferry. `fare` is the coverage that all flying flat out would cost."""
    unit = unit_time(mission)
    posted = Prices(
        per_metre=fare / (uavs * mission.speed),
        per_age=temper.news * eagerness / crossing_time(mission),
        collecting=temper.collecting,
        relaying=temper.relaying / uavs,
        carrying=temper.carrying / uavs,
        swapping=temper.swapping / uavs,
        lasting=temper.lasting * unit,
        patience=temper.patience * unit,
        horizon=temper.horizon * unit,
        settling=temper.settling * unit,
        nearby=0.5 * mission.cell_range,
        chases=temper.chases >= 0.5,
        speed=float(mission.speed),
        touch=float(np.clip(0.95 * mission.dtn_range - noise, 0.3 * mission.dtn_range, None)),
        pause=mission.epoch / 2 + dwell_time(mission, temper),
        tick=unit / 50,
    )
    ferry = posted._replace(
        per_age=posted.per_age * temper.ferry_zeal,
        relaying=temper.ferry_relaying / uavs,
        nearby=temper.ferry_nearby * mission.cell_range,
        collecting=temper.ferry_collecting,
        carrying=temper.ferry_carrying / uavs,
        patience=temper.ferry_patience * unit,
        chases=True,
    )
    return posted, ferry
