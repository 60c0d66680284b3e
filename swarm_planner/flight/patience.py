"""Breaks the ties that a field cannot: a drone that gets nowhere changes its manner for a while."""

import random
from typing import NamedTuple


class Manner(NamedTuple):
    """The gains of the potential field."""

    pull: float
    push: float
    swirl: float
    keep_right: bool


USUAL = Manner(pull=1.0, push=0.8, swirl=1.0, keep_right=False)
GIVING_WAY = Manner(pull=0.6, push=1.0, swirl=1.0, keep_right=False)
INSISTING = Manner(pull=1.0, push=0.05, swirl=8.0, keep_right=True)

_STALLED = 0.1  # of the progress that a free drone makes
_SMOOTHING = 0.25  # weight of the newest period
_INSISTING_ODDS = 0.2
_SPELL = 0.8  # m at cruising speed, on average


class Patience:
    """Watches one drone's progress, period by period. Its draws are seeded, so flights repeat."""

    def __init__(self, stride: float) -> None:
        """`stride` is a period's flight at cruising speed, m."""
        self.manner = USUAL
        self._stride = stride
        self._progress = 1.0
        self._periods_left = 0.0
        self._spells = 0

    def note(self, progress: float, me: int) -> None:
        """Record a period in which drone `me` made this share of a free drone's progress."""
        if self._periods_left > 0:
            self._periods_left -= 1
            return
        self.manner = USUAL
        self._progress += _SMOOTHING * (progress - self._progress)
        if self._progress < _STALLED:
            # Drones in mirrored plights must not choose alike.
            self._spells += 1
            draw = random.Random(f"{me} {self._spells}").random
            self.manner = INSISTING if draw() < _INSISTING_ODDS else GIVING_WAY
            self._periods_left = (0.5 + draw()) * _SPELL / self._stride
            self._progress = 2.5 * _STALLED
