"""Breaks the ties that a field cannot: a drone that gets nowhere changes its manner for a while."""

import cmath
import math
import random
from typing import NamedTuple


class Manner(NamedTuple):
    """The gains of the potential field. A complex `pull` also turns it."""

    pull: complex
    push: float
    swirl: float
    keep_right: bool


USUAL = Manner(pull=1 + 0j, push=0.8, swirl=1.0, keep_right=False)
GIVING_WAY = Manner(pull=0.6 + 0j, push=1.0, swirl=1.0, keep_right=False)
CIRCLING = Manner(pull=1 + 0j, push=0.05, swirl=8.0, keep_right=True)
SHOVING = Manner(pull=1 + 0j, push=0.0, swirl=0.5, keep_right=False)

_STALLED = 0.1  # of the progress that a free drone makes
_SMOOTHING = 0.25  # weight of the newest period
_SPELL = 0.8  # m at cruising speed, on average
_MEMORY = 6.0  # m at cruising speed, over which a stall is forgotten
_FED_UP = 2.0  # remembered stalls after which mild cures are given up


class Patience:
    """Watches one drone's progress, period by period. Its draws are seeded, so flights repeat."""

    def __init__(self, stride: float) -> None:
        """`stride` is a period's flight at cruising speed, m."""
        self.manner = USUAL
        self._stride = stride
        self._progress = 1.0
        self._periods_left = 0.0
        self._stalls = 0
        self._recent_stalls = 0.0

    @property
    def is_fed_up(self) -> bool:
        """Whether it has stalled again and again of late."""
        return self._recent_stalls >= _FED_UP

    def note(self, progress: float, me: int) -> None:
        """Record a period in which drone `me` made this share of a free drone's progress."""
        self._recent_stalls *= 1 - self._stride / _MEMORY
        if self._periods_left > 0:
            self._periods_left -= 1
            return
        self.manner = USUAL
        self._progress += _SMOOTHING * (progress - self._progress)
        if self._progress < _STALLED:
            self._stalls += 1
            self._recent_stalls += 1
            self._progress = 2.5 * _STALLED
            # Drones in mirrored plights must not choose alike.
            self._change_manner(random.Random(f"{me} {self._stalls}"))

    def _change_manner(self, draw: random.Random) -> None:
        self._periods_left = draw.uniform(0.5, 1.5) * _SPELL / self._stride
        if not self.is_fed_up:
            self.manner = CIRCLING if draw.random() < 0.2 else GIVING_WAY
        elif draw.random() < 0.6:
            self.manner = SHOVING
            self._periods_left *= 2
        else:
            self._periods_left *= 0.4
            away = cmath.rect(1.0, draw.uniform(0.5, 1.5) * math.pi)
            self.manner = Manner(pull=away, push=0.5, swirl=0.0, keep_right=False)
