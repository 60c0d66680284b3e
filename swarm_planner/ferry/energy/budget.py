"""Whether the spares and pads can keep the posts held, worked out before anything flies."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.launches import LEAD
from swarm_planner.ferry.planner import Mission


@dataclass(frozen=True, kw_only=True)
class Budget:
    """The sortie of an average UAV to an average post. Times are s."""

    posts: int
    duration: float
    endurance: float  # hovering, down to the reserve
    distance: float  # m from the nearest depot
    trip: float  # out and back, with take-off and landing
    on_post: float
    service: float
    out_of_reach: float  # the share of places that no UAV can fly to and return from

    @property
    def spares(self) -> int:
        """Enough to stand in for those that are away, or to give every sortie a UAV of its own."""
        away = math.ceil(self.posts * (self.trip + self.service) / self.on_post - 1e-9)
        return min(away, self.posts * (math.ceil(self.duration / self.on_post) - 1))

    def pads(self, landing: float) -> int:
        return max(math.ceil(self.posts * (self.service + landing) / self.on_post - 1e-9), 1)


def draw_up(
    mission: Mission, equipment: Equipment, posts: int, duration: float, places: Floats | None, best: bool
) -> Budget:
    """For posts at the (P, 2) `places`, or all over the area.

    At `best` a UAV on post draws the lower of its two powers, and is relieved at the last moment.
    Otherwise it draws the higher, and is relieved with the usual lead.
    """
    if places is None or not len(places):
        shares = (np.arange(20) + 0.5) / 20
        places = mission.area.low + mission.area.size * np.stack(np.meshgrid(shares, shares), -1).reshape(
            -1, 2
        )
    distances = cdist(places, equipment.depot_positions)
    depots = [equipment.depots[row] for row in distances.argmin(axis=1)]
    flights, usable = 2 * distances.min(axis=1) / mission.speed, 1 - equipment.reserve
    hover, cruise, climbs = equipment.hover_drain, equipment.cruise_drain, 2 * equipment.climb_time
    left = usable - flights.mean() * cruise - climbs * hover
    on_post = float((left / (np.minimum if best else np.maximum)(hover, cruise)).mean())
    lead = 0.0 if best else (LEAD + 1) * mission.epoch
    return Budget(
        posts=posts,
        duration=duration,
        endurance=float((usable / hover).mean()),
        distance=float(distances.min(axis=1).mean()),
        trip=float(flights.mean()) + climbs + lead / 2,
        on_post=on_post - lead,
        service=float(np.mean([d.service_time * (usable.mean() if d.charges else 1) for d in depots])),
        out_of_reach=float((flights > ((usable - climbs * hover) / cruise).max()).mean()),
    )


def check_endurance(
    mission: Mission,
    equipment: Equipment,
    posts: int,
    duration: float,
    places: Floats | None = None,
    *,
    allow_gaps: bool = False,
) -> list[str]:
    """Refuse a fleet that falls short at best. Returns warnings, such as that it may fall short."""
    best, worst = (draw_up(mission, equipment, posts, duration, places, best) for best in (True, False))
    sortie = (
        f"A battery lasts {best.endurance:,.0f} s above its reserve. The average post is "
        f"{best.distance:,.0f} m from a depot, which takes {best.trip:,.0f} s out and back"
    )
    if best.on_post <= 0:
        raise InputError(
            f"The fleet cannot sustain this mission. {sortie}, and leaves no time on post. "
            "Raise energy.capacity, or put energy.depots nearer to the users."
        )
    has = len(equipment) - posts, sum(depot.pads for depot in equipment.depots)
    needs = best.spares, best.pads(equipment.climb_time)
    safe = (worst.spares, worst.pads(equipment.climb_time + mission.epoch)) if worst.on_post > 0 else None
    notes = []
    if has[0] < needs[0] or has[1] < needs[1]:
        shortfall = (
            f"The fleet cannot sustain this mission. {sortie}, and leaves at most {best.on_post:,.0f} s on "
            f"post before {best.service:,.0f} s on a pad. To hold {_count(posts, 'post')} takes at least "
            f"{_kit(*needs)}, and it has {_kit(*has)}."
        )
        if not allow_gaps:
            raise InputError(
                f"{shortfall} Raise energy.spares or energy.pads, lower fleet.size, or set energy.allow_gaps."
            )
        notes.append(f"{shortfall} Posts will stand vacant.")
    elif safe is None or has[0] < safe[0] or has[1] < safe[1]:
        advice = f" If they keep moving, it takes {_kit(*safe)} to hold them." if safe else ""
        notes.append(f"With {_kit(*has)} there is little to spare, so posts may stand vacant.{advice}")
    if best.out_of_reach:
        notes.append(f"{best.out_of_reach:.1%} of the places to serve are too far from a depot to fly to.")
    return notes


def _kit(spares: int, pads: int) -> str:
    return f"{_count(spares, 'spare')} and {_count(pads, 'pad')}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
