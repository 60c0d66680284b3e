"""What must hold before a drone may take off."""

import math

from swarm_planner.arrays import Floats
from swarm_planner.flight.telemetry import Status, Telemetry

START_TOLERANCE = 0.15  # m
REARMING_TIME = 0.5  # s; an idle drone disarms and arms itself again, and is briefly unready


class Preflight:
    def __init__(self) -> None:
        self._ready_at = -math.inf

    def obstacle(self, telemetry: Telemetry, expected: Floats) -> str | None:
        """Why a drone that should stand at the (3,) `expected` cannot take off, and the cure."""
        if telemetry.status & (Status.CAN_ARM | Status.CAN_FLY):
            self._ready_at = telemetry.time
        if Status.LOCKED in telemetry.status:
            return "its firmware is locked: switch it off and on"
        if telemetry.status & (Status.TUMBLED | Status.CRASHED):
            return "it has tumbled: stand it upright and switch it off and on"
        if telemetry.time - self._ready_at > REARMING_TIME:
            return "its firmware is not ready to fly: leave it still on a level floor"
        if (offset := math.dist(telemetry.position, expected)) > START_TOLERANCE:
            return f"it is {offset:.2f} m from its start: move it, or correct initial_position"
        return None
