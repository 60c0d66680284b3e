"""Who has been within DTN range of whom, as a planner is told it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Contacts:
    """One row for each spell in range, by rising `start`. A long contact comes as several spells."""

    ids: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))  # (C, 2) the two that met
    is_uav: Bools = field(default_factory=lambda: np.empty((0, 2), bool))  # (C, 2) else the id is a user's
    start: Floats = field(default_factory=lambda: np.empty(0))  # (C,) s
    end: Floats = field(default_factory=lambda: np.empty(0))  # (C,) s

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, rows: Ints | Bools) -> "Contacts":
        return Contacts(self.ids[rows], self.is_uav[rows], self.start[rows], self.end[rows])

    @classmethod
    def of_nodes(cls, found: tuple[Ints, Ints, Floats, Floats], ids: Ints, is_uav: Bools) -> "Contacts":
        """From what `Network.advance` returns, and the (nodes,) id and kind of each of its nodes."""
        a, b, start, end = found
        order = np.argsort(start, kind="stable")
        pairs = np.column_stack((a, b))[order]
        return cls(ids[pairs], is_uav[pairs], start[order], end[order])

    @classmethod
    def join(cls, parts: Sequence["Contacts"]) -> "Contacts":
        if len(parts) < 2:
            return parts[0] if parts else cls()
        whole = cls(
            *map(np.concatenate, zip(*((p.ids, p.is_uav, p.start, p.end) for p in parts), strict=True))
        )
        return whole[np.argsort(whole.start, kind="stable")]
