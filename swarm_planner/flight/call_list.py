"""Which of a bridge's drones the scheduler may send up. Only the operator's word puts one on call."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from swarm_planner.arrays import Ints
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.flight.supervisor import COMING_DOWN, CRUISING, State
from swarm_planner.flight.swarm import SwarmState

VALID_FOR = 3.0  # s with nothing in the air; any later, someone may have walked in among the drones


class CallList:
    """Of the rows `own`. Drones that are `hand_served` need the word again after every landing."""

    def __init__(self, own: Sequence[int], *, hand_served: bool) -> None:
        self._own, self._hand_served = set(own), hand_served
        self._called: set[int] = set()
        self._held: set[int] = set()
        self._relieved: set[int] = set()  # landing at the scheduler's word
        self._cut: set[int] = set()
        self._busy_at = -math.inf

    @property
    def on_call(self) -> list[int]:
        return sorted(self._called - self._held)

    def call(self, now: float, swarm: SwarmState) -> None:
        """The operator has said fly."""
        fit = {State.READY} if self._hand_served else {State.READY, *CRUISING}
        self._called |= {index for index in self._own if swarm.states[index] in fit}
        self._held.clear()
        self._busy_at = now

    def note(self, order: str, indices: Iterable[int]) -> None:
        """Of every other order that the operator gives. To bring down one drone grounds all that stand."""
        if order in ("land", "emergency"):
            self._called.clear()
        elif order == "hold":
            self._held.update(indices)
        elif order == "resume":
            self._held.difference_update(indices)

    def review(self, now: float, swarm: SwarmState) -> None:
        """Call several times a second."""
        cut, self._cut = self._cut, set(np.flatnonzero(swarm.states == State.CUT).tolist())
        if (swarm.airborne & swarm.heard(now) & (swarm.states != State.LOST)).any():
            self._busy_at = now
        if self._cut - cut or (self._hand_served and now - self._busy_at > VALID_FOR):
            self._called.clear()
        for index in self._own:
            state = swarm.states[index]
            failed = state in COMING_DOWN and index not in self._relieved
            if failed or (self._hand_served and state != State.READY):
                self._called.discard(index)
            if state in (State.GROUNDED, State.READY):
                self._relieved.discard(index)

    def orders(self, now: float, swarm: SwarmState, duties: Ints) -> list[tuple[str, int]]:
        """What the scheduler's (N,) `duties` ask of our drones, as far as it may."""
        self.review(now, swarm)
        ready = [index for index in self.on_call if swarm.states[index] == State.READY]
        landing = [i for i in sorted(self._own) if duties[i] == Duty.LANDING and swarm.states[i] in CRUISING]
        self._relieved.update(landing)
        rising = [("takeoff", index) for index in ready if duties[index] == Duty.OUTBOUND]
        return rising + [("land", index) for index in landing]
