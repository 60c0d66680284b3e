"""The log variables of a virtual Crazyflie, under the firmware's names, types and units."""

import bisect
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.physics import RESTING_VOLTAGE
from swarm_planner.crazyflie.virtual.state import Info

UINT8, UINT16, UINT32, INT8, INT16, INT32, FLOAT, FP16 = range(1, 9)
_ON_BATTERY, _LOW_POWER = 0, 3
_LEVELS = (3.0, *RESTING_VOLTAGE[1:-1])


class Variable(NamedTuple):
    """A name, the type that it is stored in, and how to read it."""

    name: str
    kind: int
    read: Callable[[VirtualDrone], float]


def _component(reading: str, axis: int, scale: float, drone: VirtualDrone) -> float:
    return float(getattr(drone, reading)[axis]) * scale


def _vector(prefix: str, names: str, reading: str, kind: int = FLOAT, scale: float = 1) -> list[Variable]:
    return [
        Variable(prefix + name, kind, partial(_component, reading, axis, scale))
        for axis, name in enumerate(names.split())
    ]


def _info(drone: VirtualDrone) -> int:
    # Older firmware reports neither a crash nor the planner.
    return int(drone.info) & (0xFFFF if drone.settings.protocol >= 12 else 0x7F)


def _battery_level(drone: VirtualDrone) -> int:
    return 10 * min(bisect.bisect_left(_LEVELS, drone.voltage), 9)


VARIABLES = (
    *_vector("stateEstimate.", "x y z", "estimate"),
    *_vector("stateEstimate.", "vx vy vz", "estimated_velocity"),
    *_vector("stateEstimate.", "roll pitch yaw", "attitude"),
    *_vector("stateEstimateZ.", "x y z", "estimate", INT16, 1000),
    *_vector("stateEstimateZ.", "vx vy vz", "estimated_velocity", INT16, 1000),
    *_vector("stabilizer.", "roll pitch yaw", "attitude"),
    *_vector("ctrltarget.", "x y z", "target"),
    *_vector("kalman.state", "X Y Z", "estimate"),
    *(Variable(f"kalman.var{name}", FLOAT, lambda drone: drone.variance) for name in ("X", "Y", "Z")),
    *(Variable(f"kalman.var{name}", FLOAT, lambda drone: drone.variance) for name in ("PX", "PY", "PZ")),
    Variable("supervisor.info", UINT16, _info),
    Variable("pm.vbat", FLOAT, lambda drone: drone.voltage),
    Variable("pm.vbatMV", UINT16, lambda drone: drone.voltage * 1000),
    Variable("pm.state", INT8, lambda drone: _LOW_POWER if drone.battery_low else _ON_BATTERY),
    Variable("pm.batteryLevel", UINT8, _battery_level),
    Variable("sys.canfly", UINT8, lambda drone: drone.can_fly),
    Variable("sys.isFlying", UINT8, lambda drone: Info.FLYING in drone.info),
    Variable("sys.isTumbled", UINT8, lambda drone: Info.TUMBLED in drone.info),
    Variable("lighthouse.status", UINT8, lambda drone: 2 * (drone.settings.deck == "lighthouse")),
    Variable("radio.rssi", UINT8, lambda drone: 40),  # -dBm; the radio is not simulated
)
