"""One connection to one Crazyflie through cflib. Its calls may block."""

import logging
import os
import threading
import time
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import cflib.crtp
import numpy as np
from cflib.crazyflie import Crazyflie
from cflib.crazyflie.log import LogConfig

from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.flight.commands import Arm, Command, CutMotors, GoTo, Land, TakeOff
from swarm_planner.flight.telemetry import Status, Telemetry

warnings.simplefilter("ignore", DeprecationWarning)  # importing cflib turns them on for every library

STALL_TIMEOUT = 1.0  # s of silence after which a handshake will never finish

_POSITION = ("stateEstimate.x", "stateEstimate.y", "stateEstimate.z")
_VELOCITY = ("stateEstimate.vx", "stateEstimate.vy", "stateEstimate.vz")
# 22 of a log block's 26 bytes, so that one packet tells all.
_LOGGED = dict.fromkeys(_POSITION, "float") | dict.fromkeys((*_VELOCITY, "pm.vbat"), "FP16")
_LOGGED["supervisor.info"] = "uint16_t"
_LOG_PERIOD_MS = 40


class LinkError(Exception):
    """The connection could not be made, or has ended."""


class Connection:
    def __init__(self, drone: Drone, on_telemetry: Callable[[Telemetry], None]) -> None:
        _prepare_cflib()
        self._drone = drone
        self._on_telemetry = on_telemetry
        self._cf = Crazyflie(rw_cache=_toc_cache())
        self._settled = threading.Event()
        self.failure: str | None = None
        self.answered = False
        self._heard = time.monotonic()  # when the last packet came
        self._cf.packet_received.add_callback(self._note_packet)
        self._cf.fully_connected.add_callback(lambda _uri: self._settled.set())
        self._cf.connection_failed.add_callback(self._fail)
        self._cf.connection_lost.add_callback(self._fail)
        # cflib's ping thread can deadlock against a failed send.
        self._cf.connected.add_callback(lambda _uri: self._cf.link_statistics.latency.stop())

    def open(self) -> None:
        """Connect and start the telemetry. cflib itself would wait for ever on a lost request."""
        self._cf.open_link(self._drone.uri)
        self._heard = time.monotonic()
        while not self._settled.wait(0.05):
            if time.monotonic() - self._heard > STALL_TIMEOUT:
                raise LinkError("no answer")
        if self.failure is not None:
            raise LinkError(self.failure)
        block = LogConfig("state", _LOG_PERIOD_MS)
        for name, kind in _LOGGED.items():
            block.add_variable(name, kind)
        block.data_received_cb.add_callback(self._receive)
        try:
            self._cf.log.add_config(block)
        except KeyError as error:
            raise LinkError(f"old firmware: {error.args[0]}") from None
        block.start()

    def send(self, command: Command) -> None:
        commander = self._cf.high_level_commander
        match command:
            case Arm():
                # Another program's last setpoint would outrank the high-level commander for good.
                self._cf.commander.send_notify_setpoint_stop()
                self._cf.supervisor.send_arming_request(True)
            case TakeOff(height, duration):
                commander.takeoff(height, duration)
            case GoTo(x, y, z, duration):
                commander.go_to(x, y, z, 0.0, duration)
            case Land(height, duration):
                commander.land(height, duration)
            case CutMotors():
                self._cf.supervisor.send_emergency_stop()

    def close(self) -> None:
        """Leave the drone as it is, in the air or not."""
        # While it has a link, `close_link` sends zero thrust: a fall in the air, a lock on the ground.
        driver, self._cf.link = self._cf.link, None
        if driver is not None:
            driver.close()
        self._cf.close_link()

    def _note_packet(self, _packet: Any) -> None:
        self.answered, self._heard = True, time.monotonic()

    def _fail(self, _uri: str, message: str) -> None:
        self.failure = message
        self._settled.set()

    def _receive(self, _stamp: int, values: dict[str, Any], _block: LogConfig) -> None:
        motion = np.array([values[name] for name in (*_POSITION, *_VELOCITY)], dtype=np.float64)
        # A drone whose estimate is NaN has told us nothing, and its telemetry goes stale.
        if np.isfinite(motion).all():
            status = Status(values["supervisor.info"] & 0xFF)
            self._on_telemetry(Telemetry(time.monotonic(), motion[:3], motion[3:], status, values["pm.vbat"]))


@cache
def _prepare_cflib() -> None:
    cflib.crtp.init_drivers()
    # Its failures reach us through callbacks; logged as well, each would print a traceback.
    logging.getLogger("cflib").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "The supervisor subsystem requires")


def _toc_cache() -> str | None:
    """Downloading a drone's tables takes seconds by radio, so they are kept where that is possible."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "swarm_planner" / "toc"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder)
