"""One virtual Crazyflie: the commands that its firmware takes, and what it reports."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual import state as s
from swarm_planner.crazyflie.virtual.physics import RESET_VARIANCE, RESTING_VOLTAGE, SETTLED_VARIANCE
from swarm_planner.crazyflie.virtual.planner import FROM_REST, LINEAR, SMOOTH, plan_move
from swarm_planner.crazyflie.virtual.readings import Readings
from swarm_planner.crazyflie.virtual.settings import VirtualSettings

_XY, _XYZ, _YAW = 0b0011, 0b0111, 0b1000  # axes of a goal that are offsets
_KEPT_OVER_REBOOT: tuple[str, ...] = ("position", "velocity", "floor", "airborne", "charge", "offset")
_KEPT_OVER_REBOOT += ("wind", "drift", "sag", "stuck", "lowest", "highest")


class VirtualDrone(Readings):
    """Metres, seconds and radians, in the frame of the drone's estimate.

    High-level commands return whether the firmware would accept them. Accepted is not obeyed: after any
    streamed setpoint they have no effect until `notify_setpoint_stop`.
    """

    def __init__(self, swarm: Any, index: int, clock: s.Clock, settings: VirtualSettings) -> None:
        super().__init__(swarm[index], clock)
        self.settings = settings
        self._swarm, self._index = swarm, index
        self.reboot()

    def reboot(self) -> None:
        """Switch off and on, and stand the drone upright: the only cure for a lock."""
        row, settings = self._row, self.settings
        for name in set(s.DRONE.names or ()).difference(_KEPT_OVER_REBOOT):
            row[name] = 0
        row["drain"] = s.TICK / settings.flight_time
        row["voltage"] = np.interp(row["charge"], np.linspace(0, 1, 11), RESTING_VOLTAGE)
        row["noise"] = settings.noise
        row["has_beacons"] = settings.deck in ("lighthouse", "loco")
        row["has_flow"] = settings.deck == "flow"
        row["auto_arm"] = row["armed"] = not settings.brushless
        row["phase"] = s.DISARMED if settings.brushless else s.READY
        row["phase_at"] = row["setpoint_at"] = row["healthy_at"] = self._now
        row["thrust_at"] = row["watchdog_at"] = row["fixed_at"] = row["plan_at"] = s.NEVER
        row["variance"] = RESET_VARIANCE if settings.deck == "none" else SETTLED_VARIANCE
        row["bias"] = 0.0 if row["has_beacons"] else -row["position"]
        row["estimate"] = row["position"] + row["bias"] + row["offset"]

    # The high-level commander.

    def takeoff(self, height: float, duration: float, yaw: float | None = None) -> bool:
        """Climb straight up. Refused unless the planner is idle."""
        return bool(self._row["plan"] == s.PLAN_IDLE) and self._move_vertically(height, duration, yaw)

    def land(self, height: float, duration: float, yaw: float | None = None) -> bool:
        """Sink straight down, then cut the motors wherever the drone is. Refused during a landing."""
        if self._row["plan"] == s.PLAN_LANDING or not self._move_vertically(height, duration, yaw):
            return False
        self._row["plan"] = s.PLAN_LANDING
        return True

    def go_to(
        self,
        x: float,
        y: float,
        z: float,
        duration: float,
        yaw: float = 0.0,
        *,
        relative: bool = False,
        linear: bool = False,
    ) -> bool:
        """Fly to a point and hover there. This also ends a landing, or starts the motors on the floor."""
        return self._move(
            x, y, z, yaw, _XYZ | _YAW if relative else 0, duration, LINEAR if linear else SMOOTH
        )

    def stop(self) -> None:
        """Make the planner idle, which cuts the motors."""
        self._row["plan"] = s.PLAN_IDLE

    def _move_vertically(self, height: float, duration: float, yaw: float | None) -> bool:
        return self._move(0, 0, height, yaw or 0, _XY | _YAW if yaw is None else _XY, duration, FROM_REST)

    def _move(self, x: float, y: float, z: float, yaw: float, relative: int, time: float, shape: int) -> bool:
        if not self.can_fly:
            return False
        goal = (float(x), float(y), float(z), float(yaw))
        plan_move(self._swarm, self._index, self._now, goal, relative, float(time), shape)
        return True

    # Streamed setpoints, each of which must be followed by another within half a second.

    def position_setpoint(self, x: float, y: float, z: float, yaw: float = 0.0) -> None:
        """Fly towards a point."""
        self._stream((x, y, z, yaw), (s.POSITION,) * 4)

    def velocity_setpoint(self, vx: float, vy: float, vz: float, yaw_rate: float = 0.0) -> None:
        """Fly at a velocity in the world's frame."""
        self._stream((vx, vy, vz, yaw_rate), (s.VELOCITY,) * 4)

    def hover_setpoint(self, forward: float, left: float, height: float, yaw_rate: float = 0.0) -> None:
        """Fly at a velocity in the body's frame, at a height."""
        modes = (s.VELOCITY, s.VELOCITY, s.POSITION, s.VELOCITY)
        self._stream((forward, left, height, yaw_rate), modes, body_frame=True)

    def attitude_setpoint(self, roll: float, pitch: float, thrust: float, yaw_rate: float = 0.0) -> None:
        """Lean right by `roll` and back by `pitch`, with a thrust in 0 to 65535."""
        values = (-math.degrees(pitch), -math.degrees(roll), thrust, yaw_rate)
        self._stream(values, (s.DIRECT, s.DIRECT, s.DIRECT, s.VELOCITY), body_frame=True)

    def stop_setpoint(self) -> None:
        """Cut the motors."""
        self._stream((0.0,) * 4, (s.DIRECT,) * 4)

    def notify_setpoint_stop(self) -> None:
        """Hand control back to the planner, which cuts the motors unless it is given a move at once."""
        self._row["streaming"] = False

    def _stream(self, values: Sequence[float], modes: Sequence[int], body_frame: bool = False) -> None:
        if not math.isfinite(sum(values)):
            self.stop_setpoint()
            return
        row = self._row
        row["setpoint"], row["modes"], row["body_frame"] = values, modes, body_frame
        row["setpoint_at"], row["streaming"], row["plan"] = self._now, True, s.PLAN_IDLE

    # The supervisor.

    def arm(self, armed: bool = True) -> bool:
        """Arm or disarm, and return whether that was allowed. Disarming in the air cuts the motors."""
        if armed and not self._row["armed"] and self._row["phase"] != s.DISARMED:
            return False
        self._row["armed"] = armed
        return True

    def recover(self) -> bool:
        """Clear a crash. Refused while the drone lies tumbled."""
        if self._row["crashed"] and self._row["tumbled"]:
            return False
        self._row["crashed"] = False
        return True

    def emergency_stop(self) -> None:
        """Cut the motors and lock."""
        self._row["stop_requested"] = True

    def feed_watchdog(self) -> None:
        """Put off an emergency stop for a second. Once fed, the watchdog cannot be switched off."""
        self._row["watchdog_at"] = self._now

    # The estimator.

    def reset_estimator(self, initial: Sequence[float] = (0.0, 0.0, 0.0)) -> None:
        """Start the estimate again from `initial`. With a position fix it settles in about a second."""
        self._row["bias"] = np.nan_to_num(initial, posinf=0, neginf=0) - self._row["position"]
        self._row["variance"] = RESET_VARIANCE

    def tell_position(self, x: float, y: float, z: float) -> None:
        """Give a position from motion capture, which the drone believes."""
        if math.isfinite(x + y + z):
            self._row["bias"] = (x, y, z) - self._row["position"]
            self._row["fixed_at"] = self._now

    # Faults to inject.

    def set_charge(self, share: float) -> None:
        """Swap the battery for one with this share, 0 to 1, of a full charge."""
        self._row["charge"] = min(max(share, 0.0), 1.0)

    def shift_estimate(self, offset: Sequence[float] | Floats) -> None:
        """Make the estimate jump by (3,) metres and stay wrong."""
        self._row["offset"] += offset

    def tumble(self) -> None:
        """Turn the drone over."""
        self._row["tumbled"] = True
