"""The messages of an offline run, and the network that carries them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.dtn.network import Network
from swarm_planner.dtn.traffic import Traffic
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.settings import Settings


class Letter(NamedTuple):
    """A message between two users, by their rows in the trace."""

    name: str
    time: float  # s
    source: int
    destination: int
    size: int  # bytes


class Mail:
    """In the network the users come first, then the UAVs. Without a `script`, the traffic is random."""

    def __init__(
        self, settings: Settings, users: int, uav_ids: Ints, script: Sequence[Letter] | None
    ) -> None:
        self.network = Network(settings.dtn, seed=settings.seed)
        self.letters: list[Letter] = []  # by time, which is the order of the network's deliveries
        self._size = settings.dtn.message_size
        self._ids = np.concatenate((np.arange(users), uav_ids))
        self._is_uav = np.arange(len(self._ids)) >= users
        self._traffic = Traffic(settings.dtn, seed=settings.seed) if script is None else None
        for letter in sorted(script or (), key=lambda letter: letter.time):
            if letter.time < settings.duration:
                self._send(letter)

    def write(self, until: float, users: Floats) -> None:
        """Make the random messages that fall due before `until`, among the (M, 2) `users` present."""
        if self._traffic is not None:
            for message in self._traffic.until(until, np.flatnonzero(~np.isnan(users[:, 0]))):
                self._send(Letter(str(len(self.letters)), *message, self._size))

    def carry(self, time: float, users: Floats, uavs: Floats) -> Contacts:
        """Move everyone on to these positions, and return the contacts made on the way."""
        found = self.network.advance(np.array([time]), np.concatenate((users, uavs))[None])
        return Contacts.of_nodes(found, self._ids, self._is_uav)

    def _send(self, letter: Letter) -> None:
        self.network.send(letter.time, letter.source, letter.destination, letter.size)
        self.letters.append(letter)
