"""Everything that one virtual drone remembers, laid out so that a compiled loop can step a swarm."""

from dataclasses import dataclass
from enum import IntFlag

import numpy as np

RATE = 100  # ticks in a second, as in the firmware's position loop and high-level commander
TICK = 1 / RATE
NEVER = -(10**9)  # a tick long before start-up

# The supervisor's states.
CHECKING, DISARMED, ARMING, READY, FLYING, LEVELLING, LANDED, RESETTING, LOCKED, CRASHED = range(10)
# The high-level planner's states.
PLAN_IDLE, PLAN_FLYING, PLAN_LANDING, PLAN_DISABLED = range(4)
# What a setpoint means on one axis. DIRECT is a tilt in degrees, or a thrust in 0 to 65535.
DIRECT, POSITION, VELOCITY = range(3)
# What happened in a tick, as bits.
TOOK_OFF, TOUCHED_DOWN, FELL, COLLIDED, GOT_LOCKED = 1, 2, 4, 8, 16


@dataclass
class Clock:
    """The time that a swarm shares with its drones."""

    tick: int = 0


class Info(IntFlag):
    """The bits of the firmware's `supervisor.info`."""

    CAN_ARM = 1
    ARMED = 2
    AUTO_ARM = 4
    CAN_FLY = 8
    FLYING = 16
    TUMBLED = 32
    LOCKED = 64
    CRASHED = 128
    PLAN_ACTIVE = 256
    PLAN_FINISHED = 512
    PLAN_DISABLED = 1024


# Metres, seconds and the arena's frame. Tilts are in degrees, towards +x and +y; yaw is in radians.
DRONE = np.dtype(
    [
        # The body.
        ("position", "f8", 3),
        ("velocity", "f8", 3),
        ("tilt", "f8", 2),
        ("tilt_rate", "f8", 2),
        ("yaw", "f8"),
        ("lift", "f8"),  # as a share of the weight
        ("floor", "f8"),
        ("lowest", "f8", 3),  # corners of the box that it has stayed in
        ("highest", "f8", 3),
        ("impact", "f8"),  # speed of the last touchdown
        ("airborne", "?"),
        ("tumbled", "?"),
        ("touching", "?"),
        ("news", "i8"),
        ("other", "i8"),  # the drone that it last hit
        # The battery.
        ("charge", "f8"),
        ("drain", "f8"),  # share of a full battery that a tick of hovering takes
        ("voltage", "f8"),
        ("healthy_at", "i8"),  # when the voltage was last above the low level
        # The estimator.
        ("estimate", "f8", 3),
        ("estimated_velocity", "f8", 3),
        ("noise", "f8"),
        ("wander", "f8", 6),  # noise in position and velocity, in standard deviations
        ("bias", "f8", 3),  # error that a position fix removes
        ("offset", "f8", 3),  # error that nothing removes
        ("variance", "f8"),
        ("fixed_at", "i8"),  # when an external position last came
        ("has_beacons", "?"),
        ("has_flow", "?"),
        # The commander and the controller.
        ("setpoint", "f8", 4),  # x, y, z, yaw
        ("modes", "i8", 4),
        ("body_frame", "?"),
        ("setpoint_at", "i8"),
        ("streaming", "?"),  # streamed setpoints outrank the planner's
        ("velocity_sum", "f8", 3),
        ("tilt_sum", "f8", 2),
        ("height_sum", "f8"),
        # The high-level planner.
        ("plan", "i8"),
        ("polynomial", "f8", (4, 8)),  # x, y, z, yaw; rising powers of seconds since `plan_at`
        ("plan_at", "i8"),
        ("duration", "f8"),
        # The supervisor.
        ("phase", "i8"),
        ("phase_at", "i8"),
        ("thrust_at", "i8"),
        ("watchdog_at", "i8"),
        ("armed", "?"),
        ("auto_arm", "?"),
        ("crashed", "?"),
        ("stop_requested", "?"),
        # Scripted faults.
        ("wind", "f8", 3),
        ("drift", "f8", 3),  # growth of the offset, m/s
        ("sag", "f8"),  # V
        ("stuck", "?"),  # it cannot leave the floor
    ],
    align=True,
)
