"""The operator's word, without which no real drone takes off."""

import math

from swarm_planner.console import say
from swarm_planner.flight.call_list import VALID_FOR
from swarm_planner.nodes.keyboard import Keyboard


class Clearance:
    def __init__(self, keyboard: Keyboard) -> None:
        self._keyboard = keyboard
        self._asked = False
        self._given_at = -math.inf
        self._promised = False  # by a script, ahead of the question

    def give(self, now: float) -> None:
        if self._asked:
            self._given_at = now
        elif self._keyboard.is_terminal:
            say("The drones are not ready yet. Type `fly` when asked.")
        else:
            self._promised = True

    def cancel(self) -> None:
        self._given_at, self._promised = -math.inf, False

    def withdraw(self, *, quietly: bool) -> None:
        """The drones are not ready, so whatever has been said no longer counts."""
        if self._asked and not quietly:
            say("The drones are no longer ready.")
        self._asked, self._given_at = False, -math.inf

    def is_given(self, now: float) -> bool:
        """Call over and over while the drones are ready."""
        if not self._asked:
            self._asked = True
            self._keyboard.forget()
            say("The drones are ready. Type `fly` and press Enter, or call the service all/takeoff.")
        if self._promised:
            self._given_at, self._promised = now, False
        return now - self._given_at < VALID_FOR
