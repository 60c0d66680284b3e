"""A delay-tolerant network of moving nodes, for a live mission and an offline study alike."""

import heapq
import math
import operator

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.dtn import engine
from swarm_planner.dtn.contacts import HAND_OVER, NO_EVENTS, ContactFinder, Contacts, Events
from swarm_planner.dtn.deliveries import Deliveries
from swarm_planner.dtn.settings import MAX_BYTES, DtnSettings
from swarm_planner.dtn.state import NO_TRAIL, new_state, with_another_trail, with_more_neighbours, with_room
from swarm_planner.errors import InputError

MAX_NODES = 1_000_000
MAX_PROPHET_NODES = 12_000  # its table takes 8 bytes for each pair


class Network:
    """Stores, carries and forwards messages. Nodes are row numbers, users and UAVs alike."""

    def __init__(self, settings: DtnSettings, *, seed: int) -> None:
        self._settings = settings
        self._finder = ContactFinder(settings.range)
        self._state = new_state(settings, seed)
        self._nodes = 0
        # The engine numbers messages as they are created, which need not be the order of sending.
        self._waiting: list[tuple[float, int, tuple[int, ...]]] = []  # heap: time, number, MESSAGE's start
        self._engine_numbers = np.empty(64, np.int64)  # by our number; -1 while it waits
        self._sent = 0

    @property
    def time(self) -> float:
        """The time of the last sample, s; minus infinity before the first."""
        return self._finder.time

    def advance(self, times: Floats, positions: Floats) -> Contacts:
        """Move on through rising `times` (T,) in s and `positions` (T, nodes, 2) in m.

        Nodes move in straight lines between samples, and from the last sample of the call before. NaN
        marks an absent node, which makes no contacts in the steps on either side and keeps its buffer.
        Rows may be added from call to call. Returns the contacts since the last sample of the call before.
        """
        positions = np.asarray(positions, float)
        nodes = positions.shape[1] if positions.ndim == 3 else 0
        self._check_size(nodes)
        contacts, events = self._finder.advance(times, positions)
        self._nodes = nodes
        self._run(events)
        return contacts

    def send(
        self, time: float, source: int, destination: int, size: int | None = None, *, follow: bool = False
    ) -> int:
        """Create a message at `time`, now or later, and return its number: 0, 1, 2 and so on.

        `size` is in bytes, `message_size` by default. Either node may be one that has yet to appear.
        With `follow`, the message gets the next row of `trails`.
        """
        size = self._settings.message_size if size is None else operator.index(size)
        largest = min(self._state.buffers.capacity, MAX_BYTES)
        if not 0 < size <= largest:
            raise InputError(f"a message of {size} bytes cannot be carried: use 1 to {largest} (dtn.buffer)")
        if not (math.isfinite(time) and time >= self.time):
            raise InputError(f"a message cannot be created at {time} s: give a time from {self.time} s on")
        self._admit(source, destination)
        number = self._sent
        if number == len(self._engine_numbers):
            self._engine_numbers = np.resize(self._engine_numbers, 2 * number)
        self._engine_numbers[number] = -1
        self._sent += 1
        trail = len(self._state.buffers.trails) if follow else NO_TRAIL
        if follow:
            self._state = with_another_trail(self._state)
        heapq.heappush(self._waiting, (float(time), number, (source, destination, size, trail)))
        if time == self.time:
            self._run(NO_EVENTS)
        return number

    def hand_over(self, source: int, target: int) -> None:
        """Copy what `source` carries to `target` at once, wherever they are, within the target's buffer."""
        self._admit(source, target)
        if self.time > -math.inf:
            self._run(Events(np.array([self.time]), *np.array([[HAND_OVER], [source], [target]], np.int64)))

    def deliveries(self) -> Deliveries:
        """A copy of the record of every message sent so far."""
        rows: np.ndarray = self._state.buffers.messages[self._engine_numbers[: self._sent]]
        for time, number, head in self._waiting:
            rows[number] = (*head, time, math.nan)
        return Deliveries(*(rows[name].copy() for name in ("source", "destination", "created", "delivered")))

    def trails(self) -> Floats:
        """(followed, nodes) when each node first had each followed message, s; NaN if it has not yet."""
        return self._state.buffers.trails[:, : self._nodes].copy()

    def holders(self, message: int) -> Bools:
        """(nodes,) who has a copy of a message. Its recipient keeps one for good."""
        if not 0 <= message < self._sent:
            raise InputError(f"there is no message {message}: use a number that `send` returned")
        return self.holders_of(np.array([message]))[0]

    def holders_of(self, messages: Ints) -> Bools:
        """(Q, nodes) the `holders` of each of the (Q,) `messages`."""
        buffers, numbers = self._state.buffers, self._engine_numbers[: self._sent][messages]
        holders = np.zeros((len(numbers), len(buffers.used)), bool)
        live = numbers >= buffers.live[0]
        words, places = np.divmod(numbers[live] - buffers.base, 64)
        holders[live] = (buffers.carried[:, words] >> places.astype(buffers.carried.dtype) & 1).T
        arrived = (numbers >= 0) & ~np.isnan(buffers.messages["delivered"][numbers])
        holders[arrived, buffers.messages["destination"][numbers[arrived]]] = True
        return holders[:, : self._nodes]

    def _admit(self, a: int, b: int) -> None:
        lower, higher = sorted(map(operator.index, (a, b)))
        if not 0 <= lower < higher:
            raise InputError(f"nodes {a} and {b} are no pair: give two different row numbers, from 0")
        self._check_size(higher + 1)
        self._state = with_room(self._state, higher + 1, int(self._state.buffers.live[1]))

    def _check_size(self, nodes: int) -> None:
        router = self._settings.router
        if nodes > (limit := MAX_PROPHET_NODES if router == "prophet" else MAX_NODES):
            raise InputError(f"{nodes:,} nodes are too many for dtn.router={router}: use at most {limit:,}")

    def _run(self, events: Events) -> None:
        due = []
        while self._waiting and self._waiting[0][0] <= self.time:
            due.append(heapq.heappop(self._waiting))
        created = int(self._state.buffers.live[1])
        self._state = with_room(self._state, self._nodes, created + len(due))
        for engine_number, (time, number, head) in enumerate(due, created):
            self._state.buffers.messages[engine_number] = (*head, time, math.nan)
            self._engine_numbers[number] = engine_number
        done = 0
        while (done := engine.run(self._state, events, done, self.time)) < len(events.time):
            self._state = with_more_neighbours(self._state)


def warm_up(settings: DtnSettings) -> None:
    """Compile the engine, or load it from the cache, so that no later call has to wait for that."""
    Network(settings, seed=0).advance(np.zeros(1), np.zeros((1, 2, 2)))
