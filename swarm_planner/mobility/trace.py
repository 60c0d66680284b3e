"""Where every ground user is at any time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import ArrayLike

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints

_LEAST_SIDE = 100.0  # m
_BLOCK = 32  # users sampled together, so that their waypoints and the result both stay in the cache


class Waypoints(NamedTuple):
    """Paths that are straight between waypoints. A user is absent on any leg that has a NaN end."""

    starts: Ints  # (M + 1,) user m has the waypoints starts[m]:starts[m + 1], and at least one
    times: Floats  # (K,) s, never falling within a user
    points: Floats  # (K, 2) m

    @classmethod
    def of(cls, paths: Sequence[Floats]) -> "Waypoints":
        """From one (K, 3) array of time, x and y for each user."""
        return cls(
            np.cumsum([0, *map(len, paths)], dtype=np.int64),
            np.concatenate([path[:, 0] for path in paths], dtype=np.float64),
            np.ascontiguousarray(np.concatenate([path[:, 1:] for path in paths], dtype=np.float64)),
        )

    @classmethod
    def join(cls, parts: Sequence["Waypoints"]) -> "Waypoints":
        """The users of all the parts, in order."""
        return cls(
            np.concatenate([[0], *(np.diff(part.starts) for part in parts)]).cumsum(dtype=np.int64),
            np.concatenate([part.times for part in parts]),
            np.concatenate([part.points for part in parts]),
        )

    def bounds(self) -> Area:
        """The smallest area around the paths, widened where it would be only a line or a point."""
        low, high = np.nanmin(self.points, axis=0), np.nanmax(self.points, axis=0)
        margin = np.where(high - low < 1, _LEAST_SIDE / 2, 0)
        return Area(*(low - margin).tolist(), *(high + margin).tolist())


@dataclass(frozen=True, eq=False)
class Trace:
    name: str
    ids: tuple[str, ...]  # one for each user
    duration: float  # s; the clock starts at 0
    area: Area  # in the trace's own metres
    waypoints: Waypoints
    stay: bool = True  # before its first waypoint and after its last, a user waits there, or else is absent
    origin: tuple[float, float] | None = None  # latitude and longitude of (0, 0); x is east and y north
    start: float = 0.0  # time 0 on the file's own clock, s; since 1970 in UTC where it has dates
    notes: tuple[str, ...] = ()  # what the reader cleaned or assumed, as sentences for the user

    def positions(self, times: ArrayLike) -> Floats:
        """(T, M, 2) m at the (T,) `times`, NaN where a user is absent. Fastest for rising times."""
        moments = np.array(times, dtype=np.float64, ndmin=1)
        result = np.empty((len(moments), len(self.ids), 2))
        _sample(*self.waypoints, self.stay, moments, result)
        return result


def numbered(count: int) -> tuple[str, ...]:
    """The ids of users that have no names."""
    return tuple(map(str, range(count)))


@njit(cache=True, nogil=True)
def _sample(starts: Ints, times: Floats, points: Floats, stay: bool, moments: Floats, result: Floats) -> None:
    users = len(starts) - 1
    cursors = np.empty(_BLOCK, np.int64)
    for block in range(0, users, _BLOCK):
        count = min(_BLOCK, users - block)
        for slot in range(count):
            cursors[slot] = starts[block + slot]
        for row, now in enumerate(moments):
            for slot in range(count):
                user = block + slot
                first, last, k = starts[user], starts[user + 1] - 1, cursors[slot]
                if now < times[k] or (k < last and now >= times[k + 1]):
                    k = cursors[slot] = _last_not_after(times, first, last, now)
                x, y = points[k, 0], points[k, 1]
                if k < last and now > times[k]:
                    share = (now - times[k]) / (times[k + 1] - times[k])
                    x += share * (points[k + 1, 0] - x)
                    y += share * (points[k + 1, 1] - y)
                elif now != times[k] and not stay:
                    x = y = np.nan
                result[row, user, 0], result[row, user, 1] = x, y


@njit(cache=True, nogil=True, inline="always")
def _last_not_after(times: Floats, low: int, high: int, now: float) -> int:
    while low < high:
        middle = (low + high + 1) // 2
        if times[middle] <= now:
            low = middle
        else:
            high = middle - 1
    return low
