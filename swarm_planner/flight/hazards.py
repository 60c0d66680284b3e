"""Turns one drone's telemetry into the supervisor's events."""

import math
from collections import deque

from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, CRUISING, Event, State
from swarm_planner.flight.telemetry import Status, Telemetry

LINK_TIMEOUT = 0.5  # s
LOW_BATTERY_TIME = 5.0  # s; a hard manoeuvre makes the voltage sag for less than this
OFF_COURSE_TIME = 2.0  # s
RUNAWAY_DISTANCE = 0.5  # m beyond a wall or the ceiling
RUNAWAY_TIME = 1.0  # s
GROUND_CLEARANCE = 0.1  # m above its start at which a drone counts as off the ground
HEIGHT_TOLERANCE = 0.15  # m under the cruising height that still counts as reached

_TRAIL = 2.0  # s; a drone is near some target that it was given this recently
_FLEEING = 0.1  # m/s
_DISABLED = Status.TUMBLED | Status.CRASHED | Status.LOCKED


class _Spell:
    """Tells when something has been true for a time without a break."""

    def __init__(self, time: float) -> None:
        self._time, self._since = time, math.inf

    def lasts(self, true: bool, now: float) -> bool:
        self._since = min(self._since, now) if true else math.inf
        return now - self._since > self._time


class Hazards:
    def __init__(self, settings: FlightSettings, ground: float) -> None:
        self._settings = settings
        self._ground = ground  # arena m
        self._low_battery = _Spell(LOW_BATTERY_TIME)
        self._off_course = _Spell(OFF_COURSE_TIME)
        self._runaway = _Spell(RUNAWAY_TIME)
        self._trail: deque[tuple[float, complex]] = deque()  # when, and the target then
        self._last_excess = (-math.inf, 0.0)  # when, and how far out of bounds

    def events(self, now: float, state: State, telemetry: Telemetry | None, target: complex) -> set[Event]:
        """What is wrong now with a drone whose last move ends at `target`, x + iy."""
        self._trail.append((now, target))
        while self._trail[0][0] < now - _TRAIL:
            self._trail.popleft()
        if telemetry is None or now - telemetry.time > LINK_TIMEOUT:
            return {Event.LINK_STALE}
        settings, airborne = self._settings, state in AIRBORNE
        x, y, z = telemetry.position.tolist()
        motors_on = Status.FLYING in telemetry.status
        error = min(abs(complex(x, y) - each) for _, each in self._trail)
        if state in CRUISING:
            error = max(error, abs(z - settings.height))
        off_course = airborne and error > settings.tracking_limit
        arena = settings.arena
        excess = max(arena.x_min - x, x - arena.x_max, arena.y_min - y, y - arena.y_max, z - settings.ceiling)
        found = {
            Event.RUNAWAY: self._runaway.lasts(self._is_fleeing(telemetry.time, excess) and airborne, now),
            Event.TUMBLED: bool(telemetry.status & _DISABLED),
            Event.IN_THE_AIR: not airborne and motors_on and z > settings.height - HEIGHT_TOLERANCE,
            Event.MOTORS_ON: not airborne and motors_on,
            Event.BLIND: airborne and telemetry.blind,
            # The firmware's flag lags the motors by two seconds, so the height counts too.
            Event.ON_THE_GROUND: state in AIRBORNE - {State.TAKING_OFF, State.LANDING}
            and (not motors_on or self.is_down(telemetry)),
            Event.OUT_OF_BOUNDS: airborne and excess > 0,
            Event.ASTRAY: self._off_course.lasts(off_course, now)
            or (off_course and state is State.TAKING_OFF),
            Event.BATTERY_LOW: self._low_battery.lasts(
                airborne and not telemetry.voltage >= settings.low_battery, now
            ),
            Event.OFF_COURSE: off_course,
        }
        return {event for event, true in found.items() if true}

    def is_down(self, telemetry: Telemetry) -> bool:
        return bool(telemetry.position[2] < self._ground + GROUND_CLEARANCE)

    def _is_fleeing(self, time: float, excess: float) -> bool:
        (then, before), self._last_excess = self._last_excess, (time, excess)
        return excess > RUNAWAY_DISTANCE and excess - before >= _FLEEING * (time - then)
