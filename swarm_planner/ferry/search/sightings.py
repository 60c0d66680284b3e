"""What the swarm knows of the users: where each was when it was last in a cell."""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.contacts import Contacts

_WELL_INSIDE = 0.8  # of the cell range; a user who has just walked out was last seen near the edge


def in_cells(points: Floats, uavs: Floats, cell_range: float) -> Bools:
    """Whether each of the (M, 2) `points` is in range of any of the (N, 2) `uavs`. NaN is nowhere."""
    return np.asarray((cdist(points, uavs) <= cell_range).any(axis=1))


class Known(NamedTuple):
    users: Floats  # (M, 2) m, where each was last seen
    user_ids: Ints  # (M,)
    ages: Floats  # (M,) s since then


class Sightings:
    """A user who is missing from its last place, when a UAV looks there, is left out until seen again."""

    def __init__(self, cell_range: float) -> None:
        self.ids: Ints = np.empty(0, np.int64)  # (F,) everyone ever found, rising
        self._places: Floats = np.empty((0, 2))
        self._seen: Floats = np.empty(0)  # (F,) s
        self._lost: Bools = np.empty(0, bool)
        self._in_touch: Ints = np.empty(0, np.int64)
        self._range = cell_range

    def note(self, time: float, users: Floats, user_ids: Ints, uavs: Floats) -> None:
        """At `time` these (M, 2) `users`, and no others, were in the cells of the (N, 2) `uavs`."""
        new = np.setdiff1d(user_ids, self.ids, assume_unique=True)
        if len(new):
            new.sort()
            rows = np.searchsorted(self.ids, new)
            self.ids, self._places = np.insert(self.ids, rows, new), np.insert(self._places, rows, 0, axis=0)
            self._seen, self._lost = np.insert(self._seen, rows, time), np.insert(self._lost, rows, False)
        self._lost |= in_cells(self._places, uavs, _WELL_INSIDE * self._range)
        rows = np.searchsorted(self.ids, user_ids)
        self._places[rows], self._seen[rows], self._lost[rows] = users, time, False
        self._in_touch = user_ids

    def known(self, time: float) -> Known:
        kept = ~self._lost
        return Known(self._places[kept], self.ids[kept], time - self._seen[kept])

    def reported(self, contacts: Contacts) -> Contacts:
        """Those that the swarm can know of: a user tells of a contact only from inside a cell."""
        if not len(contacts):
            return contacts
        tells = contacts.is_uav | np.isin(contacts.ids, self._in_touch)
        named = contacts.is_uav | np.isin(contacts.ids, self.ids)
        return contacts[np.flatnonzero(tells.any(axis=1) & named.all(axis=1))]
