"""Keeps DDS on this computer, as anyone who can reach it can command the drones. It imports no ROS."""

import os

from swarm_planner.errors import InputError

# Sourcing ROS sets its own variable to SUBNET, so that one cannot tell us what the operator wants.
CHOICE = "SWARM_PLANNER_DISCOVERY_RANGE"
RANGES = ("LOCALHOST", "SUBNET", "SYSTEM_DEFAULT")


def discovery_environment() -> dict[str, str]:
    """What must be in the environment before rclpy is started."""
    chosen = os.environ.get(CHOICE, "").strip().upper() or "LOCALHOST"
    if chosen not in RANGES:
        raise InputError(f"{CHOICE} is {os.environ[CHOICE]!r}. Choose from {', '.join(RANGES)}, or unset it.")
    return {"ROS_AUTOMATIC_DISCOVERY_RANGE": chosen}
