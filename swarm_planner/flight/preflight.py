"""What must hold before a drone may take off."""

import math

from swarm_planner.arrays import Floats
from swarm_planner.flight.telemetry import Status, Telemetry

START_TOLERANCE = 0.15  # m


def obstacle_to_flight(telemetry: Telemetry, expected: Floats) -> str | None:
    """Why a drone that should stand at the (3,) `expected` cannot take off, and the cure."""
    if Status.LOCKED in telemetry.status:
        return "its firmware is locked: switch it off and on"
    if telemetry.status & (Status.TUMBLED | Status.CRASHED):
        return "it has tumbled: stand it upright and switch it off and on"
    if not telemetry.status & (Status.CAN_ARM | Status.CAN_FLY):
        return "its firmware is not ready to fly: leave it still on a level floor"
    if (offset := math.dist(telemetry.position, expected)) > START_TOLERANCE:
        return f"it is {offset:.2f} m from its start: move it, or correct initial_position"
    return None
