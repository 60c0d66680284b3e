"""The gate before every take-off."""

import math

from swarm_planner.arrays import Floats
from swarm_planner.flight.telemetry import Check, Status, Telemetry

START_TOLERANCE = 0.15  # m
REARMING_TIME = 0.5  # s; an idle drone disarms and arms itself again, and is briefly unready


class Preflight:
    def __init__(self) -> None:
        self.checklist: tuple[Check, ...] = ()  # as last judged
        self._ready_at = -math.inf

    def obstacle(self, telemetry: Telemetry, *places: Floats) -> str | None:
        """Why a drone that should stand at one of the (3,) `places` cannot take off, and the cure."""
        checks = {check.name: check for check in telemetry.checks}
        if "position" not in checks:  # the link has a say only while the estimate means nothing
            checks["position"] = _position(telemetry, places)
        checks["supervisor"] = self._supervisor(telemetry)
        self.checklist = tuple(checks.values())
        # A locked or fallen drone needs a hand whatever else is wrong.
        ranked = sorted(
            self.checklist, key=lambda check: (check.verdict != "fail", check.name != "supervisor")
        )
        return next((check.text for check in ranked if check.blocks), None)

    def _supervisor(self, telemetry: Telemetry) -> Check:
        status = telemetry.status
        # A brushless drone is only ARMED while its motors spin up, for up to two seconds.
        if status & (Status.CAN_ARM | Status.ARMED | Status.CAN_FLY):
            self._ready_at = telemetry.time
        if Status.LOCKED in status:
            return Check("supervisor", "fail", "its firmware is locked until reboot: switch it off and on")
        if status & (Status.TUMBLED | Status.CRASHED):
            return Check("supervisor", "fail", "it has tumbled: stand it upright and switch it off and on")
        if Status.FLYING in status:
            return Check(
                "supervisor", "wait", "its firmware still reports it flying: wait until it has landed"
            )
        if telemetry.time - self._ready_at > REARMING_TIME:
            return Check("supervisor", "wait", "its firmware is not ready to fly: leave it on a level floor")
        return Check("supervisor", "pass", "ready")


def _position(telemetry: Telemetry, places: tuple[Floats, ...]) -> Check:
    offset = min(math.dist(telemetry.position, place) for place in places)
    if offset <= START_TOLERANCE:
        return Check("position", "pass", f"steady, {offset:.2f} m from its start")
    x, y, z = telemetry.position.tolist()
    return Check(
        "position",
        "fail",
        f"it is at [{x:.2f}, {y:.2f}, {z:.2f}], {offset:.2f} m from its start:"
        " move it, or correct initial_position",
    )
