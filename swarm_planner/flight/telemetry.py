"""What a drone reports about itself."""

from dataclasses import dataclass
from enum import IntFlag

from swarm_planner.arrays import Floats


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


@dataclass(frozen=True)
class Telemetry:
    time: float  # s on the bridge's clock, when it arrived
    position: Floats  # (3,) arena m, the drone's own estimate
    velocity: Floats  # (3,) m/s
    status: Status
    voltage: float  # V
