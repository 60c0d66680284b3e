"""One drone's way down: whether the floor below is free, and when to send the command."""

import math

from swarm_planner.flight.commands import Land
from swarm_planner.flight.settings import FlightSettings

DESCENT_SPEED = 0.22  # m/s; the drone trails its plan, and the motors stop when the plan ends
PATIENCE = 10.0  # s spent on finding a good place, after which any will do that is not on a drone
BODY = 0.15  # m between centres at which propellers miss each other

_SINK = 0.05  # m under the floor at which the plan ends, so that the drone is down before that
_SPIN_DOWN = 1.0  # s, the landing of a drone that has not left the floor
_REPEATS = 0.8  # share of a landing in which it is sent again; once it has ended, that would restart it
_FLAG_LAG = 2.5  # s after the motors stop by which the firmware has said so


class Landing:
    def __init__(self, settings: FlightSettings, ground: float) -> None:
        self._settings = settings
        self._ground = ground  # arena m
        self._duration = self._from_cruise = max(2.0, (settings.height - ground) / DESCENT_SPEED)
        self._began = -math.inf

    def begin(self, now: float, *, on_the_floor: bool = False) -> None:
        self._began, self._duration = now, _SPIN_DOWN if on_the_floor else self._from_cruise

    def room_needed(self, waited: float) -> float:
        """The gap to other drones, m, after trying to land for `waited` seconds."""
        return self._settings.separation if waited < PATIENCE else BODY

    def is_under_way(self, now: float) -> bool:
        """Whether the firmware's plan still runs, if it heard the first command."""
        return now - self._began < self._duration

    def is_overdue(self, now: float) -> bool:
        """Whether the motors would be known to have stopped, had any of the commands been heard."""
        return now - self._began > (1 + _REPEATS) * self._duration + _FLAG_LAG

    def command(self, now: float, height_error: float) -> Land | None:
        """`height_error` is how much too high the estimate may be, m. The lower floor is the safe guess."""
        if 0 <= now - self._began < _REPEATS * self._duration:
            return Land(self._ground + min(height_error, 0.0) - _SINK, self._duration)
        return None
