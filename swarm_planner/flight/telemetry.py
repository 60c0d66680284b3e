"""What a drone reports about itself."""

from dataclasses import dataclass
from enum import IntFlag
from typing import Literal, NamedTuple

from swarm_planner.arrays import Floats

Verdict = Literal["pass", "warn", "wait", "fail"]


class Status(IntFlag):
    """The low bits of the firmware's `supervisor.info`."""

    CAN_ARM = 1
    ARMED = 2
    AUTO_ARM = 4
    CAN_FLY = 8
    FLYING = 16
    TUMBLED = 32
    LOCKED = 64
    CRASHED = 128


class Check(NamedTuple):
    """One line of a drone's preflight checklist."""

    name: str
    verdict: Verdict
    text: str  # what was found and, unless it passes, the cure

    @property
    def blocks(self) -> bool:
        return self.verdict in ("wait", "fail")


@dataclass(frozen=True)
class Telemetry:
    time: float  # s on the bridge's clock, when it was measured
    position: Floats  # (3,) arena m, the drone's own estimate
    velocity: Floats  # (3,) m/s
    status: Status
    voltage: float  # V
    blind: bool = False  # its positioning has gone, so the estimate is about to drift
    checks: tuple[Check, ...] = ()  # the part of the checklist that only its link can judge
    stamp: float | None = None  # s on the drone's clock, which no delay on the link distorts
