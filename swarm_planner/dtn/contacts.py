"""From samples of movement to contacts, and to the moments at which links are made and broken."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.dtn.grid import PIECE, find_pieces, new_grid
from swarm_planner.errors import InputError

UP, DOWN, HAND_OVER = range(3)
MAX_COORDINATE = 1e12  # m; far beyond any map, and well within what the grid can number


class Contacts(NamedTuple):
    """One row for each spell that a pair spent in range, cut to the span of the call that found it."""

    a: Ints  # (contacts,) node
    b: Ints  # (contacts,) node, greater than `a`
    start: Floats  # (contacts,) s
    end: Floats  # (contacts,) s


class Events(NamedTuple):
    """What happens between pairs of nodes, in order."""

    time: Floats  # (events,) s
    kind: Ints  # (events,) UP, DOWN or HAND_OVER
    a: Ints  # (events,) node
    b: Ints  # (events,) node


NO_EVENTS = Events(np.empty(0), *np.empty((3, 0), np.int64))


class ContactFinder:
    """Follows nodes that move in straight lines from one sample to the next."""

    def __init__(self, reach: float) -> None:
        self.time = -np.inf  # s, of the last sample
        self._reach = float(reach)
        self._positions = np.empty((0, 2))
        self._was_present = np.empty(0, bool)
        self._grid = new_grid(0)
        self._pieces = np.empty(256, PIECE)

    def advance(self, times: Floats, positions: Floats) -> tuple[Contacts, Events]:
        """Move through `times` (T,) and `positions` (T, nodes, 2), in which NaN marks an absent node."""
        times, positions = np.asarray(times, float), np.asarray(positions, float)
        self._check(times, positions)
        steps, nodes = positions.shape[:2]
        known = len(self._positions)
        if nodes > known:
            self._grid = new_grid(nodes)

        # The very first sample is a step of no length, so that those already in range link at once.
        started = self.time > -np.inf
        times = np.concatenate(([self.time if started else times[0]], times))
        path = np.empty((steps + 1, nodes, 2))
        path[0] = np.nan if started else positions[0]
        path[0, :known] = self._positions
        path[1:] = positions
        located = ~np.isnan(path[..., 0] + path[..., 1])
        was_present = np.zeros((steps + 1, nodes), bool)
        was_present[0, :known] = self._was_present
        was_present[1:] = located[:-1] & located[1:]

        arguments = (times, path, was_present, self._reach, self._grid)
        while (found := find_pieces(*arguments, self._pieces)) > len(self._pieces):
            self._pieces = np.empty(found + found // 2, PIECE)
        self.time, self._positions, self._was_present = float(times[-1]), path[-1], was_present[-1]
        return _join(self._pieces[:found], steps), _link_events(self._pieces[:found])

    def _check(self, times: Floats, positions: Floats) -> None:
        if (
            times.ndim != 1
            or not len(times)
            or positions.ndim != 3
            or positions.shape[::2] != (len(times), 2)
        ):
            raise InputError(
                f"times of shape {times.shape} and positions of shape {positions.shape} do not match: "
                "give (T,) and (T, nodes, 2), with T at least 1"
            )
        if not (times[0] > self.time and times[-1] < np.inf and (times[1:] > times[:-1]).all()):
            raise InputError(
                f"sample times from {times[0]} to {times[-1]} s do not rise from {self.time} s: "
                "give each finite time once, in order"
            )
        if positions.shape[1] < len(self._positions):
            raise InputError(
                f"positions for {positions.shape[1]} nodes follow those for {len(self._positions)}: "
                "keep an absent node's row and fill it with NaN"
            )
        if (np.abs(positions) > MAX_COORDINATE).any():
            raise InputError(f"a position is beyond {MAX_COORDINATE:g} m: mark an unknown one with NaN")


def _join(pieces: np.ndarray, steps: int) -> Contacts:
    """Match the piece that opens each contact with the one that closes it."""
    a, b, start, end = pieces["a"], pieces["b"], pieces["start"], pieces["end"]
    if steps == 1:
        return Contacts(a.copy(), b.copy(), start.copy(), end.copy())
    by_pair = np.argsort(a << 32 | b, kind="stable")
    opens = by_pair[(pieces["up"] | (pieces["step"] == 0))[by_pair]]
    closes = by_pair[(pieces["down"] | (pieces["step"] == steps - 1))[by_pair]]
    return Contacts(a[opens], b[opens], start[opens], end[closes])


def _link_events(pieces: np.ndarray) -> Events:
    ups, downs = pieces["up"].nonzero()[0], pieces["down"].nonzero()[0]
    if not len(ups) + len(downs):
        return NO_EVENTS
    rows = np.concatenate((ups, downs))
    time = np.concatenate((pieces["start"][ups], pieces["end"][downs]))
    kind = np.where(np.arange(len(rows)) < len(ups), UP, DOWN)
    a, b = pieces["a"][rows], pieces["b"][rows]
    # Ties are broken by what does not depend on the grid or on how the samples were cut into calls.
    order = np.lexsort((kind, a << 32 | b, pieces["step"][rows], time))
    return Events(time[order], kind[order], a[order], b[order])
