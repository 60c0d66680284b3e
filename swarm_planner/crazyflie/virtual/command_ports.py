"""The ports that move a drone: streamed setpoints and high-level commands."""

import math
import struct

from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.toc import EBUSY, ENOEXEC

_OLD_VELOCITY, _OLD_HOVER, _FULL_STATE, _POSITION, _VELOCITY, _HOVER = 1, 5, 6, 7, 8, 10
SET_GROUP_MASK = 0
_OLD_TAKEOFF, _OLD_LAND, _STOP, _OLD_GO_TO, _TAKEOFF, _LAND, _GO_TO = 1, 2, 3, 4, 7, 8, 12
_LEAST_THRUST, _MOST_THRUST = 1000, 60000


class AttitudePort:
    """Roll, pitch, yaw rate and thrust. Thrust is ignored until a zero has been sent."""

    def __init__(self, drone: VirtualDrone) -> None:
        self._drone = drone
        self._unlocked = False

    def receive(self, request: bytes) -> None:
        """Take one setpoint."""
        roll, pitch, yaw_rate, thrust = struct.unpack("<fffH", request)
        self._unlocked |= thrust == 0
        thrust = min(thrust, _MOST_THRUST) if self._unlocked and thrust >= _LEAST_THRUST else 0
        self._drone.attitude_setpoint(
            math.radians(roll), math.radians(pitch), thrust, -math.radians(yaw_rate)
        )


def stream(drone: VirtualDrone, request: bytes) -> None:
    """Take one generic setpoint. As in the firmware, a type that it does not know cuts the motors."""
    kind = request[0]
    known = kind <= _POSITION or drone.settings.protocol >= 9
    if known and kind in (_OLD_VELOCITY, _VELOCITY, _OLD_HOVER, _HOVER, _POSITION):
        a, b, c, d = struct.unpack_from("<4f", request, 1)
        sense = -1 if kind in (_OLD_VELOCITY, _OLD_HOVER) else 1  # the old types turn clockwise
        if kind == _POSITION:
            drone.position_setpoint(a, b, c, math.radians(d))
        elif kind in (_OLD_VELOCITY, _VELOCITY):
            drone.velocity_setpoint(a, b, c, sense * math.radians(d))
        else:
            drone.hover_setpoint(a, b, d, sense * math.radians(c))
    elif kind == _FULL_STATE:
        x, y, z = struct.unpack_from("<3h", request, 1)
        drone.position_setpoint(x / 1000, y / 1000, z / 1000, math.radians(drone.attitude[2]))
    else:
        drone.stop_setpoint()


def command(drone: VirtualDrone, request: bytes, groups: int) -> int:
    """Carry out a high-level command for a drone in `groups`, a bit mask. Returns 0 or an error number."""
    kind, wanted, arguments = request[0], request[1], request[2:]
    moves = (_OLD_TAKEOFF, _OLD_LAND, _OLD_GO_TO, _TAKEOFF, _LAND, _GO_TO)
    if kind not in (*moves, _STOP) or (kind == _GO_TO and drone.settings.protocol < 8):
        return ENOEXEC
    if kind != _STOP and not drone.can_fly:
        return EBUSY
    if wanted and not wanted & groups:
        return 0
    if kind == _STOP:
        drone.stop()
        return 0
    if kind in (_OLD_GO_TO, _GO_TO):
        linear = kind == _GO_TO and bool(arguments[1])
        x, y, z, yaw, duration = struct.unpack("<5f", arguments[2 if kind == _GO_TO else 1 :])
        return int(not drone.go_to(x, y, z, duration, yaw, relative=bool(arguments[0]), linear=linear))
    if kind in (_TAKEOFF, _LAND):
        height, yaw, keep_yaw, duration = struct.unpack("<ff?f", arguments)
    else:
        (height, duration), yaw, keep_yaw = struct.unpack("<ff", arguments), 0.0, False
    move = drone.takeoff if kind in (_OLD_TAKEOFF, _TAKEOFF) else drone.land
    return int(not move(height, duration, None if keep_yaw else yaw))
