"""One connection to one Crazyflie. Only `close` blocks: cflib's sends have a thread of their own."""

import contextlib
import math
import struct
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from cflib.crazyflie.log import LogConfig
from cflib.crtp.crtpstack import CRTPPacket, CRTPPort

from swarm_planner.crazyflie import driver
from swarm_planner.crazyflie.mocap import Fix
from swarm_planner.crazyflie.outbox import Echo, Outbox
from swarm_planner.crazyflie.parameters import Parameters
from swarm_planner.crazyflie.quality import Quality
from swarm_planner.crazyflie.traffic_budget import HEALTH_PERIOD, STATE_PERIOD
from swarm_planner.flight.commands import Arm, Command, CutMotors, GoTo, Land, TakeOff
from swarm_planner.flight.telemetry import Status, Telemetry

# After a second without radio traffic the firmware has dropped its log blocks, so waiting is no use.
SILENCE_TIMEOUT = 1.5  # s

_POSITION = ("stateEstimate.x", "stateEstimate.y", "stateEstimate.z")
_VELOCITY = ("stateEstimate.vx", "stateEstimate.vy", "stateEstimate.vz")
_VARIANCE = ("kalman.varX", "kalman.varY", "kalman.varZ")
_LIGHTHOUSE = "lighthouse.status"
# 22 of a log block's 26 bytes, so that one packet tells all that a flight needs.
_STATE = dict.fromkeys(_POSITION, "float") | dict.fromkeys((*_VELOCITY, "pm.vbat"), "FP16")
_STATE["supervisor.info"] = "uint16_t"
_ECHO, _OUR_ECHO = struct.Struct("<Bd"), 1  # the layout of cflib's own ping, which starts with 0
_SAMPLES, _NOTHING = (CRTPPort.LOGGING, 2), (CRTPPort.LINKCTRL, 3)


class LinkError(Exception):
    """The connection could not be made, or has ended."""


class Health(NamedTuple):
    time: float  # s on the bridge's clock
    variance: tuple[float, ...]  # m^2 of the position estimate, on x, y and z
    lighthouse: int | None  # the firmware's `lighthouse.status`


class Connection:
    def __init__(self, uri: str, on_sample: Callable[[Telemetry], None]) -> None:
        self._uri, self._on_sample = uri, on_sample
        self._cf = cf = driver.new_crazyflie()
        self.outbox, self.quality, self.parameters = Outbox(), Quality(), Parameters(cf)
        self.health: Health | None = None
        self.answered = False
        self._failure: str | None = None
        self._dongle: threading.Thread | None = None
        self._logging_since: float | None = None
        self._replied = self._sampled = time.monotonic()
        self._asked_for_memories = False
        cf.packet_sent.add_callback(self._note_request)
        cf.packet_received.add_callback(self._note_packet)
        cf.add_header_callback(self._note_echo, CRTPPort.LINKCTRL, 0)
        cf.connection_failed.add_callback(self._fail)
        cf.connection_lost.add_callback(self._fail)
        # cflib asks for the memories once it has the log table. The rest of its handshake takes seconds
        # by radio, and the drone may be in the air.
        cf.add_port_callback(CRTPPort.MEM, self._start_logging)
        # Its ping thread can deadlock against a failed send.
        cf.connected.add_callback(lambda _uri: cf.link_statistics.stop())

    @property
    def protocol(self) -> int:
        return int(self._cf.platform.get_protocol_version())

    def open(self) -> None:
        self._dongle = driver.open_link(self._cf, self._uri)
        if self._uri.startswith("udp") and (link := self._cf.link) is not None:
            link.needs_resending = True  # or one lost request would hang the handshake
        self._replied = time.monotonic()
        threading.Thread(target=self._send_all, name=f"send {self._uri}", daemon=True).start()

    def require_alive(self, now: float) -> None:
        """Raise LinkError unless it is making progress. cflib itself would wait for ever."""
        if self._failure is not None:
            raise LinkError(self._failure)
        if self._dongle is not None and not self._dongle.is_alive():
            raise LinkError("unplugged")
        if self.parameters.are_settled:
            self._replied = now  # no reply is owed
        heard = [self._replied]
        if self._logging_since is not None:
            health = self.health.time if self.health else self._logging_since
            heard += [self._sampled, health + SILENCE_TIMEOUT]
        if now - min(heard) > SILENCE_TIMEOUT:
            raise LinkError("no answer")

    def close(self) -> None:
        """Leave the drone as it is, in the air or not. With the dongle gone, this may never return."""
        self.outbox.close()
        self._failure = self._failure or "closed"
        # While it has a link, `close_link` sends zero thrust: a fall in the air, a lock on the ground.
        link, self._cf.link = self._cf.link, None
        threading.Thread(target=self._cf.close_link, daemon=True).start()
        if link is not None:
            with contextlib.suppress(Exception):  # cflib may be closing it too
                link.close()

    def _send_all(self) -> None:
        try:
            while (item := self.outbox.take()) is not None:
                self._transmit(item)
        except Exception as error:
            self._fail(self._uri, repr(error))

    def _transmit(self, item: Command | Fix | Echo) -> None:
        """A stop and a landing mean the same to all firmware, so they need not wait for the handshake."""
        cf, commander = self._cf, self._cf.high_level_commander
        match item:
            case CutMotors():
                cf.supervisor.send_emergency_stop()
            case Land(height, duration):
                commander.land(height, duration)
            case Fix(_, position, None):
                cf.extpos.send_extpos(*position)
            case Fix(_, position, orientation) if orientation:
                cf.extpos.send_extpose(*position, *orientation)
            case _ if self._logging_since is None:
                pass
            case Echo():
                packet = CRTPPacket(data=_ECHO.pack(_OUR_ECHO, time.monotonic()))
                packet.set_header(CRTPPort.LINKCTRL, 0)
                cf.send_packet(packet)
            case Arm():
                # Another program's last setpoint would outrank the high-level commander for good.
                cf.commander.send_notify_setpoint_stop()
                cf.supervisor.send_arming_request(True)
            case TakeOff(height, duration):
                commander.takeoff(height, duration)
            case GoTo(x, y, z, duration):
                commander.go_to(x, y, z, 0.0, duration)

    def _start_logging(self, _reply: CRTPPacket) -> None:
        if self._logging_since is not None or not self._asked_for_memories:
            return
        health = dict.fromkeys(_VARIANCE, "float")
        if self._cf.log.toc.get_element_by_complete_name(_LIGHTHOUSE):
            health[_LIGHTHOUSE] = "uint8_t"
        try:
            self._log(health, HEALTH_PERIOD, self._note_health)
            self._log(_STATE, STATE_PERIOD, self._note_state)
        except KeyError as error:
            self._fail(self._uri, f"old firmware: {error.args[0]}")
        self._logging_since = self._sampled = time.monotonic()

    def _log(self, variables: dict[str, str], period: float, receive: Callable[..., None]) -> None:
        block = LogConfig("state", round(period * 1000))
        for name, kind in variables.items():
            block.add_variable(name, kind)
        block.data_received_cb.add_callback(receive)
        self._cf.log.add_config(block)
        block.start()

    def _fail(self, _uri: str, message: str) -> None:
        self._failure = self._failure or message

    def _note_request(self, packet: CRTPPacket) -> None:
        # A reply alone proves nothing, as it may be left over from an earlier connection.
        if packet.port == CRTPPort.MEM:
            self._asked_for_memories = True

    def _note_packet(self, packet: CRTPPacket) -> None:
        # Empty acknowledgements, samples and echoes go on coming when a request has been lost.
        if (packet.port, packet.channel) not in (_SAMPLES, _NOTHING, (CRTPPort.LINKCTRL, 0)):
            self.answered, self._replied = True, time.monotonic()

    def _note_echo(self, packet: CRTPPacket) -> None:
        if len(packet.data) == _ECHO.size and self._logging_since is not None:
            sender, sent = _ECHO.unpack(packet.data)
            if sender == _OUR_ECHO and self._logging_since <= sent <= time.monotonic():
                self.quality.note_echo(time.monotonic(), sent)

    def _note_health(self, _stamp: int, values: dict[str, Any], _block: LogConfig) -> None:
        variance = tuple(math.inf if math.isnan(values[name]) else values[name] for name in _VARIANCE)
        self.health = Health(time.monotonic(), variance, values.get(_LIGHTHOUSE))

    def _note_state(self, stamp: int, values: dict[str, Any], _block: LogConfig) -> None:
        if self._failure is None:
            self._sampled = time.monotonic()
            measured = self.quality.note_sample(self._sampled, stamp / 1000)
            motion = np.array([values[name] for name in (*_POSITION, *_VELOCITY)], dtype=np.float64)
            status = Status(values["supervisor.info"] & 0xFF)
            voltage = values["pm.vbat"]
            self._on_sample(Telemetry(measured, motion[:3], motion[3:], status, voltage, stamp=stamp / 1000))
