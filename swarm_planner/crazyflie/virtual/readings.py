"""What a virtual Crazyflie knows about itself."""

import math
from typing import Any

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual import state as s
from swarm_planner.crazyflie.virtual.state import Info

_LOW_FOR = 5 * s.RATE


class Readings:
    """The reading half of `VirtualDrone`."""

    def __init__(self, row: Any, clock: s.Clock) -> None:
        self._row = row  # a view of one `state.DRONE`
        self._clock = clock

    @property
    def _now(self) -> int:
        return self._clock.tick

    @property
    def estimate(self) -> Floats:
        """(3,) where the drone believes it is, in metres."""
        return self._row["estimate"].copy()

    @property
    def estimated_velocity(self) -> Floats:
        """(3,) in m/s."""
        return self._row["estimated_velocity"].copy()

    @property
    def variance(self) -> float:
        """Of the position estimate on each axis, in square metres."""
        return float(self._row["variance"])

    @property
    def attitude(self) -> tuple[float, float, float]:
        """Roll, pitch and yaw in degrees, as the firmware logs them: pitch is positive with the nose up."""
        yaw = float(self._row["yaw"])
        x, y = self._row["tilt"].tolist()
        forward, left = x * math.cos(yaw) + y * math.sin(yaw), y * math.cos(yaw) - x * math.sin(yaw)
        return 180.0 if self._row["tumbled"] else -left, -forward, math.degrees(yaw)

    @property
    def target(self) -> Floats:
        """(3,) the position that the controller is given, in metres; zero on an axis that has none."""
        return self._row["setpoint"][:3] * (self._row["modes"][:3] == s.POSITION) * self.can_fly

    @property
    def voltage(self) -> float:
        """Of the battery, under its present load."""
        return float(self._row["voltage"])

    @property
    def battery_low(self) -> bool:
        """Whether the voltage has been low for five seconds. The firmware does not land for it."""
        return bool(self._now - self._row["healthy_at"] > _LOW_FOR)

    @property
    def can_fly(self) -> bool:
        """Whether the supervisor lets commands through to the motors."""
        return s.READY <= int(self._row["phase"]) <= s.LANDED

    @property
    def info(self) -> Info:
        """The firmware's `supervisor.info`. FLYING stays on for two seconds after the motors stop."""
        row = self._row
        phase, plan = int(row["phase"]), int(row["plan"])
        bits = (
            phase == s.DISARMED,
            row["armed"],
            row["auto_arm"],
            s.READY <= phase <= s.LANDED,
            phase in (s.FLYING, s.LEVELLING),
            row["tumbled"],
            phase == s.LOCKED,
            row["crashed"],
            plan in (s.PLAN_FLYING, s.PLAN_LANDING),
            (self._now - int(row["plan_at"])) * s.TICK >= float(row["duration"]),
            plan == s.PLAN_DISABLED,
        )
        return Info(sum(1 << place for place, bit in enumerate(bits) if bit))

    @property
    def trouble(self) -> str:
        """The likeliest reason why the drone would be locked, or falling, now."""
        row = self._row
        starved = row["watchdog_at"] != s.NEVER and self._now - row["watchdog_at"] >= s.RATE
        for found, reason in (
            (row["tumbled"], "tumbled"),
            (row["charge"] <= 0, "flat battery"),
            (row["stop_requested"], "emergency stop"),
            (starved, "watchdog starved"),
            (row["phase"] == s.LOCKED, "setpoints stopped"),
            (not self.can_fly, "disarmed"),
            (row["modes"][2] != s.DIRECT, "flown into the floor"),
            (row["streaming"], "too little thrust in a streamed setpoint"),
        ):
            if found:
                return reason
        return "the high-level commander was idle"
