"""The air between a virtual drone and the ground, which loses and delays what it carries."""

import math
import random
from collections import deque
from dataclasses import dataclass
from typing import Generic, TypeVar

Parcel = TypeVar("Parcel")


@dataclass
class Path:
    """One direction of one drone's link, as the scripted faults leave it."""

    draws: random.Random
    loss: float = 0.0  # share of packets
    delay: float = 0.0  # s

    def loses(self) -> bool:
        """Draw the fate of one packet."""
        return self.loss > 0 and self.draws.random() < self.loss


@dataclass
class Airwaves:
    up: Path  # to the drone
    down: Path
    dead_since: float = math.inf  # s, since when nothing has passed either way


class InTransit(Generic[Parcel]):
    """What is on its way. As on a radio, nothing overtakes."""

    def __init__(self) -> None:
        self._queue: deque[tuple[float, Parcel]] = deque()

    @property
    def next_due(self) -> float:
        return self._queue[0][0] if self._queue else math.inf

    def put(self, parcel: Parcel, due: float) -> None:
        self._queue.append((due, parcel))

    def arrivals(self, now: float) -> list[Parcel]:
        arrived = []
        while self._queue and self._queue[0][0] <= now + 1e-9:
            arrived.append(self._queue.popleft()[1])
        return arrived
