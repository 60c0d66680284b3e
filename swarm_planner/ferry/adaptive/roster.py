"""Rows for users and UAVs that come and go."""

import numpy as np

from swarm_planner.arrays import Ints
from swarm_planner.compiled import allocating_entry
from swarm_planner.ferry.contacts import Contacts


class Roster:
    """Nodes are the M users and then the N UAVs, in the order of the latest observation."""

    def __init__(self) -> None:
        self.users = 0
        self._keys: Ints = np.empty(0, np.int64)  # (nodes,) twice the id, and one more for a UAV
        self._order: Ints = np.empty(0, np.int64)
        self._sorted = self._keys

    def update(self, user_ids: Ints, uav_ids: Ints) -> Ints | None:
        """The (nodes,) row that each node had before, or -1. None if nothing has changed."""
        keys = np.concatenate((2 * user_ids, 2 * uav_ids + 1), dtype=np.int64)
        if keys.tobytes() == self._keys.tobytes():
            return None
        previous = _rows(self._sorted, self._order, keys)
        self.users, self._keys, self._order = len(user_ids), keys, np.argsort(keys, kind="stable")
        self._sorted = keys[self._order]
        return previous

    def pairs(self, contacts: Contacts) -> Ints:
        """(C, 2) the rows of those who met; -1 for one who is not here."""
        keys = (2 * contacts.ids + contacts.is_uav).astype(np.int64, copy=False).ravel()
        return _rows(self._sorted, self._order, keys).reshape(-1, 2)


def new_rows(previous: Ints, before: int) -> Ints:
    """The inverse of `previous`: the row now of each of `before` nodes, or -1. Index -1 gives -1 too."""
    rows = np.full(before + 1, -1)
    rows[previous[previous >= 0]] = np.flatnonzero(previous >= 0)
    return rows


@allocating_entry
def _rows(known: Ints, order: Ints, keys: Ints) -> Ints:
    rows = np.empty(len(keys), np.int64)
    for index, key in enumerate(keys):
        low, high = 0, len(known)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if known[middle] < key else (low, middle)
        rows[index] = order[low] if low < len(known) and known[low] == key else -1
    return rows
