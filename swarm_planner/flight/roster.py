"""Gives the UAVs and users of a live mission their rows in a network. City metres."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.contacts import Contacts

MOST_PAIRS = 1_000_000  # within about one radio range; more cannot be followed in real time
MOST_USERS = 200_000  # over a whole mission, as a user who has left keeps a row


class Roster:
    """The UAVs come first, then the users in the order in which they appeared."""

    def __init__(self, uavs: int, radio_range: float, most_users: int = MOST_USERS) -> None:
        self.uavs = uavs
        self.rows: dict[int, int] = {}  # by user id
        self.ids: Ints = np.arange(uavs)  # by row
        self.trouble = ""  # why the latest users were left out, if they were
        self._range, self._most_users = radio_range, most_users

    def place(self, users: Floats, user_ids: Ints, uavs: Floats) -> Floats:
        """(rows, 2) positions, NaN for the absent, from the (M, 2) `users` and (N, 2) `uavs`."""
        newcomers = [user for user in user_ids.tolist() if user not in self.rows]
        self.trouble = self._check(users, len(self.rows) + len(newcomers))
        if newcomers and not self.trouble:
            self.rows |= {user: row for row, user in enumerate(newcomers, len(self.ids))}
            self.ids = np.append(self.ids, newcomers)
        positions = np.full((len(self.ids), 2), np.nan)
        positions[: self.uavs] = uavs
        if not self.trouble:
            positions[self.rows_of(user_ids)] = users
        return positions

    def rows_of(self, user_ids: Ints) -> Ints:
        """-1 for a user who has no row."""
        return np.array([self.rows.get(user, -1) for user in user_ids.tolist()], np.int64)

    def contacts(self, found: tuple[Ints, Ints, Floats, Floats]) -> Contacts:
        """Contacts between rows, as a planner is told them."""
        return Contacts.of_nodes(found, self.ids, np.arange(len(self.ids)) < self.uavs)

    def _check(self, users: Floats, known: int) -> str:
        if known > self._most_users:
            return f"over {self._most_users:,} different users have appeared; let each keep its id"
        if len(users) ** 2 > 2 * MOST_PAIRS:
            # A square of two ranges holds about as many users as are in range of one of them.
            x, y = np.floor(users / (2 * self._range)).T
            counts = np.unique(x + 1j * y, return_counts=True)[1]
            if (pairs := int((counts * (counts - 1)).sum()) // 2) > MOST_PAIRS:
                return f"about {pairs:,} pairs of users are in range, over {MOST_PAIRS:,}; lower dtn.range"
        return ""
