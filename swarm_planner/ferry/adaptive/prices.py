"""What coverage, news and distance are worth against one another, in seconds of full coverage."""

from typing import NamedTuple

from swarm_planner.ferry.adaptive.temper import Temper, crossing_time, dwell_time, unit_time
from swarm_planner.ferry.planner import Mission


class Prices(NamedTuple):
    """What one UAV plans with."""

    per_metre: float
    per_age: float  # for keeping the mean age of news 1 s lower, for 1 s
    collecting: float  # weight of fetching a user's own messages
    relaying: float  # weight of giving news to another UAV
    carrying: float  # weight of this UAV having news
    swapping: float  # weight of the news that two UAVs trade by swapping posts
    lasting: float  # s for which even a slight lead in news stays useful
    patience: float  # s after which a gain counts half
    horizon: float  # s for which a post stays as good
    settling: float  # s for which a new arrangement of posts stays better
    nearby: float  # m, within which nearness does not get a stop on the shortlist
    speed: float  # m/s
    touch: float  # m, how near a call comes
    pause: float  # s that a call takes
    tick: float  # s, the unit of news


def make_prices(
    mission: Mission, temper: Temper, uavs: int, *, fare: float, eagerness: float, noise: float
) -> tuple[Prices, Prices]:
    """For a UAV with a post, and for a ferry. See `Allowance` for `fare` and `eagerness`; `noise` is in m."""
    unit = unit_time(mission)
    posted = Prices(
        per_metre=fare / (uavs * mission.speed),
        per_age=temper.news * eagerness / crossing_time(mission),
        collecting=1.2,
        relaying=temper.relaying / uavs,
        carrying=temper.carrying / uavs,
        swapping=temper.swapping / uavs,
        lasting=temper.lasting * unit,
        patience=temper.patience * unit,
        horizon=temper.horizon * unit,
        settling=14.0 * unit,
        nearby=0.5 * mission.cell_range,
        speed=float(mission.speed),
        touch=max(0.95 * mission.dtn_range - noise, 0.3 * mission.dtn_range),
        pause=mission.epoch / 2 + dwell_time(mission),
        tick=unit / 50,
    )
    # A ferry meets the other UAVs soonest, so what it learns is worth most.
    ferry = posted._replace(
        per_age=3 * posted.per_age,
        relaying=posted.relaying * 2 / 3,
        carrying=2.2 * posted.carrying,
        patience=posted.patience / 3,
        nearby=2 * posted.nearby,
    )
    return posted, ferry
