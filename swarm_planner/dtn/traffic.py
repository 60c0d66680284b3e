"""Messages between random users, at a steady pace."""

from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Ints
from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.errors import InputError

MAX_MESSAGES = 10_000_000
_STREAM = 0xD7  # keeps these draws apart from others made from the same seed


class Message(NamedTuple):
    """The arguments of `Network.send`."""

    time: float  # s
    source: int
    destination: int


class Traffic:
    """One message each `message_interval`, the first at `start`.

    The messages depend on the seed and on which users are present, and on nothing that a UAV does.
    """

    def __init__(self, settings: DtnSettings, *, seed: int, start: float = 0.0) -> None:
        self._interval = settings.message_interval
        self._start = start
        self._random = np.random.default_rng([seed, _STREAM])
        self._turns = 0

    def until(self, time: float, users: Ints) -> list[Message]:
        """The messages due before `time` and not yet returned, each between two different `users`.

        `users` holds the node numbers of those present. With fewer than two, the turns pass unused.
        """
        if not (time - self._start) / self._interval <= MAX_MESSAGES:
            raise InputError(
                f"a message every {self._interval:g} s until {time:g} s is over {MAX_MESSAGES:,} messages: "
                "raise dtn.message_interval or shorten the run"
            )
        messages = []
        while (due := self._start + self._turns * self._interval) < time:
            self._turns += 1
            # Drawn even for an unused turn, so that an empty spell does not change later messages.
            first, second = self._random.random(2)
            if len(users) >= 2:
                source = int(first * len(users))
                destination = (source + 1 + int(second * (len(users) - 1))) % len(users)
                messages.append(Message(due, int(users[source]), int(users[destination])))
        return messages
