"""Turns one drone's telemetry into the supervisor's events."""

from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, Event, State
from swarm_planner.flight.telemetry import Status, Telemetry

LINK_TIMEOUT = 0.5  # s
LOW_BATTERY_TIME = 5.0  # s; a hard manoeuvre makes the voltage sag for less than this
GROUND_CLEARANCE = 0.1  # m above its start at which a drone counts as off the ground

_DISABLED = Status.TUMBLED | Status.CRASHED | Status.LOCKED


class Hazards:
    def __init__(self, settings: FlightSettings, ground: float) -> None:
        self._settings = settings
        self._ground = ground  # arena m
        self._battery_good_at = 0.0

    def events(self, now: float, state: State, telemetry: Telemetry | None) -> set[Event]:
        if telemetry is None or now - telemetry.time > LINK_TIMEOUT:
            return {Event.LINK_STALE}
        x, y, z = telemetry.position.tolist()
        # The firmware's flag lags the motors by two seconds, so the height must agree.
        in_the_air = Status.FLYING in telemetry.status and z > self._ground + GROUND_CLEARANCE
        events = {Event.IN_THE_AIR if in_the_air else Event.ON_THE_GROUND}
        if telemetry.status & _DISABLED:
            events.add(Event.TUMBLED)
        if state not in AIRBORNE or telemetry.voltage >= self._settings.low_battery:
            self._battery_good_at = now
        if now - self._battery_good_at > LOW_BATTERY_TIME:
            events.add(Event.BATTERY_LOW)
        arena = self._settings.arena
        inside = arena.x_min <= x <= arena.x_max and arena.y_min <= y <= arena.y_max
        if state in AIRBORNE and not (inside and z <= self._settings.ceiling):
            events.add(Event.OUT_OF_BOUNDS)
        return events
