"""A link that never blocks its caller, and connects again whenever it is lost."""

import threading
import time

from swarm_planner.crazyflie.connection import Connection, LinkError
from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.flight.commands import Command, CutMotors
from swarm_planner.flight.telemetry import Telemetry

SILENCE_TIMEOUT = 6.0  # s; until then commands still go out, as the drone may hear us
RETRY_DELAY = 0.2  # s

# What cflib says, and the cure.
_CURES = {
    "Cannot find a Crazyradio": "no Crazyradio was found. Plug it in",
    "Cannot find radio": "that Crazyradio was not found. Plug it in, or correct the uri",
    "Access denied": "the Crazyradio may not be opened. Install the udev rule and plug it in again",
    "Resource busy": "another program is using the Crazyradio. Close cfclient or the other bridge",
    "unplugged": "the Crazyradio has gone. Plug it in again",
    "No backend": "libusb is missing. Install libusb-1.0",
    "old firmware": "its firmware is too old. Flash release 2024.2 or later",
}


class Link:
    def __init__(self, drone: Drone) -> None:
        self.drone = drone
        self.telemetry: Telemetry | None = None  # the latest
        self.trouble = _explain("", drone.uri)  # why it is not connected, and the cure
        self._connection: Connection | None = None
        self._pending: Command | None = None
        self._wake = threading.Condition()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"link {drone.name}", daemon=True)

    @property
    def answering(self) -> bool:
        """Whether the drone has replied on the present attempt. Its tables can take a while by radio."""
        return self._connection is not None and self._connection.answered

    def start(self) -> None:
        self._thread.start()

    def send(self, command: Command) -> None:
        """Replace any command that is still waiting: a late move is worse than none."""
        with self._wake:
            if not isinstance(self._pending, CutMotors):
                self._pending = command
            self._wake.notify()

    def close(self) -> None:
        self._closing.set()

    def _run(self) -> None:
        while not self._closing.is_set():
            connection = self._connection = Connection(self.drone, self._receive)
            try:
                connection.open()
                self._serve(connection)
            except Exception as error:  # cflib raises anything; the drone still needs its link
                self.trouble = _explain(str(error), self.drone.uri)
            # Closing can take seconds, and the next attempt need not wait for it.
            threading.Thread(target=connection.close, daemon=True).start()
            self._closing.wait(RETRY_DELAY)

    def _serve(self, connection: Connection) -> None:
        with self._wake:
            if not isinstance(self._pending, CutMotors):
                self._pending = None
        opened = time.monotonic()
        while not self._closing.is_set():
            with self._wake:
                self._wake.wait_for(lambda: self._pending is not None, timeout=0.2)
                command, self._pending = self._pending, None
            if command is not None:
                connection.send(command)
            heard = max(opened, self.telemetry.time if self.telemetry else opened)
            if connection.failure is not None or time.monotonic() - heard > SILENCE_TIMEOUT:
                raise LinkError(connection.failure or "no answer")

    def _receive(self, telemetry: Telemetry) -> None:
        self.telemetry = telemetry


def _explain(failure: str, uri: str) -> str:
    for symptom, cure in _CURES.items():
        if symptom in failure:
            return cure
    if uri.startswith("udp"):
        return f"nothing answers at {uri}. Start `swarm-planner virtual-drones`, or correct the uri"
    return f"nothing answers at {uri}. Switch the drone on, and check its channel and address"
