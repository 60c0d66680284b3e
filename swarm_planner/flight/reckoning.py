"""Where a drone is, once the jumps in its estimate are taken out.

A body cannot move further than its velocity carries it. The firmware believes a jump all the same, and
darts off to make up for it, unless its target is moved by as much.
"""

import math
from dataclasses import replace

import numpy as np

from swarm_planner.flight.telemetry import Telemetry

_MEMORY = 0.5  # s over which small steps add up; a filter spreads a correction over several samples
_TAIL = 1 / 3  # of the limit; just after a jump, steps this small are the rest of it
_SHORT_GAP, _LONGEST_GAP = 0.2, 0.6  # s between samples
_SWERVE = 1.0  # m/s^2; times the gap squared, how far a drone may stray unseen between two samples


class Reckoning:
    def __init__(self, limit: float) -> None:
        self.offset = np.zeros(3)  # m, the estimate less the position
        self.jumped_at = -math.inf  # s
        self._limit = limit
        self._last: tuple[float, list[float], list[float]] | None = None
        self._unexplained = [0.0, 0.0, 0.0]

    @property
    def has_jumped(self) -> bool:
        return self.jumped_at > -math.inf

    def follow(self, sample: Telemetry) -> bool:
        """Take the next sample, and return whether the estimate has just jumped."""
        position, velocity = sample.position.tolist(), sample.velocity.tolist()
        stamp = sample.time if sample.stamp is None else sample.stamp
        last, self._last = self._last, (stamp, position, velocity)
        if last is None or not 0 <= (gap := stamp - last[0]) <= _LONGEST_GAP:
            self._unexplained = [0.0, 0.0, 0.0]
            return False
        kept = math.exp(-gap / _MEMORY)
        unexplained = [
            kept * old + here - there - (speed + earlier) * gap / 2
            for old, here, there, speed, earlier in zip(
                self._unexplained, position, last[1], velocity, last[2], strict=True
            )
        ]
        limit = self._limit * (_TAIL if sample.time - self.jumped_at < _MEMORY else 1)
        if math.hypot(*unexplained) > limit + _SWERVE * gap**2:
            self.offset = self.offset + unexplained
            self._unexplained, self.jumped_at = [0.0, 0.0, 0.0], sample.time
            return True
        if gap < _SHORT_GAP:
            self._unexplained = unexplained
        return False

    def corrected(self, sample: Telemetry) -> Telemetry:
        return replace(sample, position=sample.position - self.offset) if self.has_jumped else sample
