"""The compiled loop that steps every drone."""

import math
import zlib
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import register_jitable

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual.physics import control, discharge, estimate, move
from swarm_planner.crazyflie.virtual.planner import follow_plan
from swarm_planner.crazyflie.virtual.state import COLLIDED, LANDED, PLAN_DISABLED, PLAN_IDLE, READY
from swarm_planner.crazyflie.virtual.supervisor import PERIOD, supervise

# Centres nearer than both of these touch, in metres.
_WIDTH, _HEIGHT = 0.12, 0.05


@register_jitable
def _meet(drones: Any) -> float:
    """Knock over drones that touch, and return the least sideways distance between airborne ones."""
    closest = math.inf
    for i in range(len(drones)):
        one, touching = drones[i], False
        for j in range(i + 1, len(drones)):
            other = drones[j]
            if not (one.airborne or other.airborne):
                continue
            squared = (one.position[0] - other.position[0]) ** 2 + (one.position[1] - other.position[1]) ** 2
            if one.airborne and other.airborne:
                closest = min(closest, squared)
            if squared < _WIDTH**2 and abs(one.position[2] - other.position[2]) < _HEIGHT:
                touching = True
                # Two that tumble down side by side have still met only once.
                if not (one.touching or (one.tumbled and other.tumbled)):
                    one.news |= COLLIDED
                    one.other = j
                one.tumbled |= one.airborne
                other.tumbled |= other.airborne
        one.touching = touching
    return math.sqrt(closest)


@register_jitable
def _run(drones: Any, now: int, until: int, draws: Floats) -> tuple[int, float, bool]:
    """Step from tick `now` to `until`, or to the first tick with news.

    `draws` is (ticks, N, 6), standard normal, and is read in a circle. Returns the tick reached, the
    closest approach in metres on the way, and whether there is news.
    """
    closest, news = math.inf, 0
    while now < until and not news:
        row = now % len(draws)
        now += 1
        for i in range(len(drones)):
            drone = drones[i]
            if READY <= drone.phase <= LANDED:
                follow_plan(drone, now)
            elif drone.plan != PLAN_DISABLED:
                drone.plan = PLAN_IDLE
            if now % PERIOD == 0:
                supervise(drone, now)
            control(drone, now, READY <= drone.phase <= LANDED)
            move(drone)
            discharge(drone, now)
            estimate(drone, now, draws[row, i])
        closest = min(closest, _meet(drones))
        for i in range(len(drones)):
            news |= drones[i].news
    return now, closest, news != 0


def _compiled(checksum: int) -> Any:
    # Numba renews its cache when this file or a closure's value changes, but not for the files called.
    @njit(cache=True)
    def run(drones: Any, now: int, until: int, draws: Floats) -> tuple[int, float, bool]:
        _ = checksum
        return _run(drones, now, until, draws)

    return run


_SOURCES = (Path(__file__).with_stem(name) for name in ("physics", "planner", "state", "supervisor"))
run = _compiled(zlib.crc32(b"".join(source.read_bytes() for source in _SOURCES)))
