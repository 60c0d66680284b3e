"""A link that never blocks its caller, prepares its drone, and connects again whenever it is lost."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable

import numpy as np

from swarm_planner.crazyflie.checks import explain_failure
from swarm_planner.crazyflie.connection import Connection
from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.crazyflie.mocap import Fix, Mocap
from swarm_planner.crazyflie.positioning import Positioning
from swarm_planner.crazyflie.preparation import Preparation
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.flight.commands import Command
from swarm_planner.flight.telemetry import Status, Telemetry

RETRY_DELAY = 0.2  # s
SLOW_HANDSHAKE = 6  # times the patience, for a drone that answers but is still sending its tables
CONNECTING = "it is still connecting"
_PERIOD = 0.1  # s
_CLOSING_TIME = 1.0  # s
_FARTHEST = 100.0  # m or m/s; a wilder estimate would have other nodes drop the whole swarm's report


class Link:
    """`on_telemetry` is called from one of cflib's threads."""

    def __init__(
        self,
        drone: Drone,
        preflight: PreflightSettings,
        mocap: MocapSettings,
        on_telemetry: Callable[[Telemetry], None] = lambda _: None,
    ) -> None:
        self.drone, self._on_telemetry = drone, on_telemetry
        self.telemetry: Telemetry | None = None  # the latest
        self.mocap = Mocap(mocap.timeout)
        self.mocap_topic = mocap.topic.replace("{drone}", drone.name)
        self.positioning = Positioning(self.mocap, self.mocap_topic)
        self._settings = preflight
        self._failure = ""  # why the last attempt failed
        self._connection: Connection | None = None
        self._preparation: Preparation | None = None
        self._sample: Telemetry | None = None  # as the drone sent it
        self._place = np.array(drone.start)  # (3,) arena m, where it was last known to be
        self._started = math.inf
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"link {drone.name}", daemon=True)

    @property
    def answering(self) -> bool:
        """Whether the drone has replied on the present attempt."""
        return (connection := self._connection) is not None and connection.answered

    @property
    def trouble(self) -> str:
        """Why there is no telemetry, and the cure."""
        if (sample := self._sample) is None:
            hopeful = self.answering and "old firmware" not in self._failure
            return CONNECTING if hopeful else explain_failure(self._failure, self.drone.uri)
        if not np.isfinite(sample.position + sample.velocity).all():
            return "its estimate is not a number. Check the positioning system, and switch it off and on"
        return "its telemetry is late. Move the radio into the open, or put fewer drones on it"

    @property
    def quality(self) -> tuple[float, float]:
        """The share of the telemetry that arrives, and the round trip in seconds or NaN."""
        if (connection := self._connection) is None:
            return 0.0, math.nan
        return connection.quality.share(time.monotonic()), connection.quality.latency

    def is_absent(self, patience: float) -> bool:
        """Whether it has never reported, although it has had `patience` seconds."""
        allowed = patience * (SLOW_HANDSHAKE if self.answering else 1)
        return self.telemetry is None and time.monotonic() - self._started > allowed

    def start(self) -> None:
        self._started = time.monotonic()
        self._thread.start()

    def send(self, command: Command) -> None:
        """Replaces any command that is still waiting. Between connections it is lost, as on the air."""
        if (connection := self._connection) is not None:
            connection.outbox.put(command)

    def forward(self, fix: Fix) -> None:
        """Pass on a pose that `mocap` has accepted, unless the drone has a deck to go by."""
        if (connection := self._connection) is not None and self.positioning.source in (
            "mocap",
            "none",
            None,
        ):
            connection.outbox.put(fix)

    def close(self) -> None:
        self._closing.set()

    def join(self) -> None:
        """Wait until a closed link has let go of its radio."""
        self._thread.join(2 * _CLOSING_TIME)

    def _run(self) -> None:
        while not self._closing.is_set():
            connection = Connection(self.drone.uri, self._receive)
            try:
                self._serve(connection)
            except Exception as error:  # cflib raises anything; the drone still needs its link
                self._failure = str(error)
            self._connection = self._preparation = self._sample = None
            closer = threading.Thread(target=connection.close, daemon=True)
            closer.start()
            if self.drone.radio != "udp":
                closer.join(_CLOSING_TIME)  # two sessions with one drone would take each other's packets
            self._closing.wait(RETRY_DELAY)

    def _serve(self, connection: Connection) -> None:
        preparation = Preparation(self.drone, connection, self.positioning, self._settings)
        self._connection, self._preparation = connection, preparation
        connection.open()
        while not self._closing.wait(_PERIOD):
            connection.require_alive(time.monotonic())
            if self._sample is not None and connection.health is not None:
                preparation.advance(time.monotonic(), self._sample, connection.health)

    def _receive(self, sample: Telemetry) -> None:
        connection, preparation = self._connection, self._preparation
        if connection is None or preparation is None or (health := connection.health) is None:
            return
        self._sample, self._failure = sample, ""
        # A drone whose estimate is NaN has told us nothing, and its telemetry goes stale.
        if not np.isfinite(sample.position + sample.velocity).all():
            return
        velocity = np.zeros(3)
        if Status.FLYING in sample.status or preparation.knows_its_place(health):
            self._place, velocity = np.clip([sample.position, sample.velocity], -_FARTHEST, _FARTHEST)
        self.telemetry = telemetry = dataclasses.replace(
            sample,
            position=self._place,
            velocity=velocity,
            blind=self.positioning.is_blind(time.monotonic(), health),
            checks=preparation.checks,
        )
        self._on_telemetry(telemetry)
