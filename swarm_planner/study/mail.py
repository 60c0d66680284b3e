"""The messages of an offline run, and the network that carries them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.dtn.network import Network
from swarm_planner.dtn.traffic import MAX_MESSAGES, Traffic
from swarm_planner.errors import InputError
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.settings import Settings

FOLLOWED = 50  # messages, from all over the run, whose spread is kept for the replay
_BACKLOG = 50_000  # positions that may wait for the network, which is faster with many at once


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
        if script is None and settings.duration / settings.dtn.message_interval > MAX_MESSAGES:
            raise InputError(
                f"A run of {settings.duration:g} s makes more than the limit of {MAX_MESSAGES:,} messages. "
                "Lower duration, or raise dtn.message_interval."
            )
        self.network = Network(settings.dtn, seed=settings.seed)
        self.letters: list[Letter] = []  # by time, which is the order of the network's deliveries
        self.followed: list[int] = []  # the rows of `letters` that have a trail in the network
        self._duration = settings.duration
        self._times: list[float] = []
        self._positions: list[Floats] = []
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

    def move(self, time: float, users: Floats, uavs: Floats) -> None:
        """Note where everyone is. The network lags behind until `catch_up`."""
        if len(self._times) * len(self._ids) >= _BACKLOG:
            self.catch_up()
        self._times.append(time)
        self._positions.append(np.concatenate((users, uavs)))

    def hand_over(self, giver: int, taker: int) -> None:
        """One UAV copies all that it carries to another, as of the latest `move`."""
        self.catch_up()
        users = int(np.count_nonzero(~self._is_uav))
        self.network.hand_over(users + giver, users + taker)

    def catch_up(self) -> None:
        if self._times:
            self._advance()

    def contacts(self) -> Contacts:
        """Catch up, and return the contacts made on the way. Call it after each `move` to miss none."""
        return Contacts.of_nodes(self._advance(), self._ids, self._is_uav)

    def _advance(self) -> tuple[Ints, Ints, Floats, Floats]:
        times, positions, self._times, self._positions = self._times, self._positions, [], []
        return self.network.advance(np.array(times), np.array(positions))

    def _send(self, letter: Letter) -> None:
        follow = letter.time >= len(self.followed) / FOLLOWED * self._duration
        self.network.send(letter.time, letter.source, letter.destination, letter.size, follow=follow)
        if follow:
            self.followed.append(len(self.letters))
        self.letters.append(letter)
