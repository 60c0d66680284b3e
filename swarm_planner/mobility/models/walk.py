"""What most models share: users who fly straight to a place, pause, and fly on."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.mobility.limits import MAX_FLIGHTS, MAX_WAYPOINTS
from swarm_planner.mobility.trace import Waypoints

WARM_UP = 3600.0  # s walked before time 0, so that a trace does not open with everyone setting off
_BATCH = 1000  # users who step together


class Stop(NamedTuple):
    """The next stop of each of B users. At the first one they simply appear."""

    place: Floats  # (B, 2) m
    flight: Floats  # (B,) s to get there
    pause: Floats  # (B,) s to stay


Stops = Callable[[range, Generator], Iterator[Stop]]  # the endless stops of the users with these numbers


def walk(stops: Stops, users: int, duration: float, rng: Generator, warm_up: float = WARM_UP) -> Waypoints:
    batches = [range(first, min(first + _BATCH, users)) for first in range(0, users, _BATCH)]
    seeds = rng.integers(2**63, size=len(batches))
    return Waypoints.join(
        [
            _walk_batch(stops(batch, np.random.default_rng(seed)), users, duration, warm_up)
            for batch, seed in zip(batches, seeds, strict=True)
        ]
    )


def power_law(rng: Generator, tail: float, bounds: tuple[float, float], size: int) -> Floats:
    """Draws within `bounds` whose density falls as x ** -(1 + tail)."""
    low, high = bounds
    return low * (1 - rng.random(size) * (1 - (low / high) ** tail)) ** (-1 / tail)


def distances(points: Floats, others: Floats) -> Floats:
    """(B,) between (B, 2) points, pair by pair."""
    return np.hypot(*(points - others).T)


def refuse_too_many(users: int, waypoints_each: float) -> None:
    if users * waypoints_each > MAX_WAYPOINTS or waypoints_each > 2 * MAX_FLIGHTS:
        raise InputError(
            f"The model would need about {waypoints_each:,.0f} waypoints for each of {users:,} users."
            f" The limits are {2 * MAX_FLIGHTS:,} each and {MAX_WAYPOINTS:,} in all."
            " Lower duration or mobility.users."
        )


def _walk_batch(stops: Iterator[Stop], users: int, duration: float, warm_up: float) -> Waypoints:
    clocks: list[Floats] = []
    places: list[Floats] = []
    for stop in stops:
        arrival = (clocks[-1] if clocks else -warm_up) + stop.flight
        clocks += [arrival, arrival + stop.pause]
        places += [stop.place, stop.place]
        if clocks[-1].min() > duration:
            break
        # Judged by the pace so far, once enough stops have been drawn to know it.
        if len(clocks) % 16 == 0 and len(clocks) * len(arrival) > 2000:
            elapsed = max(float(clocks[-1].mean()) + warm_up, 1e-9)
            refuse_too_many(users, len(clocks) * (duration + warm_up) / elapsed)
    times = np.stack(clocks, axis=1)
    needed = np.ones(times.shape, dtype=bool)
    needed[:, :-1] &= times[:, 1:] > 0
    needed[:, 1:] &= times[:, :-1] <= duration
    starts = np.concatenate([[0], needed.sum(axis=1).cumsum()])
    return Waypoints(starts, times[needed], np.stack(places, axis=1)[needed])
