"""The instants at which a run is sampled, and where the users are then."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings

MAX_STEPS = 5_000_000
MAX_UAV_STEPS = 50_000_000  # their track takes 16 bytes for each
_BLOCK = 200_000  # positions asked of a trace at once
_SLACK = 1e-9  # steps, so that rounding adds no step of no length


@dataclass(frozen=True, eq=False)
class Timeline:
    times: Floats  # (S + 1,) s, from 0 to the duration; only the last step may be shorter than the others
    steps_per_epoch: int

    @classmethod
    def of(cls, settings: Settings) -> "Timeline":
        epoch = min(settings.epoch, settings.duration)
        limit = min(MAX_STEPS, MAX_UAV_STEPS // settings.uavs)
        if settings.duration / min(epoch, settings.study.step) > limit:
            raise InputError(
                f"A run of {settings.duration:g} s takes more than the limit of {limit:,} steps. "
                "Lower duration, or raise epoch and study.step."
            )
        per_epoch = max(math.ceil(epoch / settings.study.step - _SLACK), 1)
        steps = math.ceil(settings.duration / epoch * per_epoch - _SLACK)
        return cls(np.append(np.arange(steps) / per_epoch * epoch, settings.duration), per_epoch)

    @property
    def epochs(self) -> slice:
        """The samples at which an epoch begins or ends."""
        return slice(None, None, self.steps_per_epoch)


def walk(trace: Trace, times: Floats) -> Iterator[Floats]:
    """The users' (M, 2) positions at each of `times`; NaN where absent, as all are before time 0."""
    block = max(_BLOCK // len(trace.ids), 1)
    for first in range(0, len(times), block):
        some = times[first : first + block]
        yield from np.where(some[:, None, None] < 0, np.nan, trace.positions(np.maximum(some, 0)))
