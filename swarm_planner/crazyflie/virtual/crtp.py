"""A virtual drone as a CRTP peer: a packet in, packets out, whatever carries them."""

import struct

from swarm_planner.crazyflie.virtual import command_ports
from swarm_planner.crazyflie.virtual.airwaves import InTransit, Path
from swarm_planner.crazyflie.virtual.log_port import LogPort
from swarm_planner.crazyflie.virtual.param_port import ParamPort
from swarm_planner.crazyflie.virtual.state import Info
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm

LOG = 5
LOG_DATA = LOG << 4 | 2  # the header of a sample
_PARAM, _ATTITUDE, _MEMORY, _LOCALIZATION, _SETPOINT, _HIGH_LEVEL, _SUPERVISOR = 2, 3, 4, 6, 7, 8, 9
_PLATFORM, _LINK = 13, 15
_ARM, _RECOVER, _EMERGENCY_STOP, _WATCHDOG = 1, 2, 3, 4  # the same numbers on the new port and the old
_EXTERNAL_POSE, _ALL_INFO, _RESPONSE = 8, 12, 0x80
_LONGEST = 31  # bytes, with the header
_RADIO_TIMEOUT = 1.0  # s


class CrtpDrone:
    """Drone `index` of a swarm. A packet is a header byte and up to 30 more; the caller advances time.

    Scripted faults lose and delay packets. A carrier that draws its own losses from `swarm.links`, as a
    radio must to know of them, passes `lossless`.
    """

    def __init__(self, swarm: VirtualSwarm, index: int, *, lossless: bool = False) -> None:
        self._link, self._lossless = swarm.links[index], lossless
        self._incoming: InTransit[bytes] = InTransit()
        self._outgoing: InTransit[bytes] = InTransit()
        self._swarm = swarm
        self._drone = drone = swarm.drones[index]
        self._log = LogPort(drone)
        self._params = ParamPort(drone)
        self._attitude = command_ports.AttitudePort(drone)

    def receive(self, packet: bytes) -> list[bytes]:
        """Take a packet and return the replies. Those that a fault delays come from `telemetry`."""
        self._carry([packet], self._link.up, self._incoming)
        return self._exchange([])

    def telemetry(self) -> list[bytes]:
        """The log packets, and delayed replies, that have come due."""
        if self._swarm.time - self._link.dead_since > _RADIO_TIMEOUT:
            self.lose_link()
        return self._exchange([bytes([LOG_DATA]) + each for each in self._log.samples(self._milliseconds)])

    def _carry(self, packets: list[bytes], path: Path, queue: InTransit[bytes]) -> None:
        for packet in packets:
            if self._lossless or not path.loses():
                queue.put(packet, self._swarm.time + path.delay)

    def _exchange(self, samples: list[bytes]) -> list[bytes]:
        replies = [each for packet in self._incoming.arrivals(self._swarm.time) for each in self._act(packet)]
        self._carry(samples + replies, self._link.down, self._outgoing)
        return self._outgoing.arrivals(self._swarm.time)

    def _act(self, packet: bytes) -> list[bytes]:
        """A malformed packet is dropped."""
        if not 0 < len(packet) <= _LONGEST:
            return []
        try:
            reply = self._answer(packet[0] >> 4, packet[0] & 3, bytes(packet[1:]))
        except (struct.error, IndexError):
            return []
        return [] if reply is None else [packet[:1] + reply]

    @property
    def telemetry_due(self) -> float:
        """The swarm's time at which `telemetry` will next have something; infinite if never."""
        return min(self._log.next_due / 1000, self._incoming.next_due, self._outgoing.next_due)

    def lose_link(self) -> None:
        """Drop the log blocks, as the firmware does after a second without radio traffic."""
        self._log.reset()

    @property
    def _milliseconds(self) -> int:
        return round(self._swarm.time * 1000)

    def _answer(self, port: int, channel: int, request: bytes) -> bytes | None:
        if port == _HIGH_LEVEL:
            return request[:3].ljust(3, b"\0") + bytes([self._command(request)])
        if port == LOG:
            return self._log.answer(channel, request, self._milliseconds)
        if port == _PARAM:
            return self._params.answer(channel, request)
        if port == _LINK:
            return {0: request, 1: b"Bitcraze Crazyflie".ljust(_LONGEST - 1, b"\0")}.get(channel)
        if port == _PLATFORM:
            return self._platform(channel, request)
        if port == _SUPERVISOR and self._drone.settings.protocol >= 12:
            return self._supervisor(channel, request)
        if port == _MEMORY and channel == 0 and request[0] == 1:
            return b"\1\0"  # it has no memories
        if port == _LOCALIZATION:
            self._localization(channel, request)
        elif port == _ATTITUDE and channel == 0:
            self._attitude.receive(request)
        elif port == _SETPOINT and channel == 0:
            command_ports.stream(self._drone, request)
        elif port == _SETPOINT and channel == 1 and request[0] == 0:
            self._drone.notify_setpoint_stop()
        return None

    def _command(self, request: bytes) -> int:
        if request[0] == command_ports.SET_GROUP_MASK:
            self._params.values["hlCommander.groupmask"] = request[1]
            return 0
        return command_ports.command(self._drone, request, int(self._params.values["hlCommander.groupmask"]))

    def _platform(self, channel: int, request: bytes) -> bytes | None:
        settings = self._drone.settings
        if channel == 0:
            return request[:1] + (self._arm_or_recover(request) or request[1:])
        if channel == 1 and request[0] < 3:
            model = b"Crazyflie 2.1 Brushless" if settings.brushless else b"Crazyflie 2.1"
            return request[:1] + (struct.pack("<i", settings.protocol), b"virtual", model)[request[0]]
        return None

    def _supervisor(self, channel: int, request: bytes) -> bytes | None:
        kind, reply = request[0], None
        if channel == 1:
            self._stop_or_feed(kind)
            reply = self._arm_or_recover(request)
        elif channel == 0 and kind == _ALL_INFO:
            reply = struct.pack("<H", self._drone.info)
        elif channel == 0 and 0 < kind < _ALL_INFO:
            reply = bytes([self._drone.info >> (kind - 1) & 1])
        return reply and bytes([_RESPONSE | kind]) + reply

    def _localization(self, channel: int, request: bytes) -> None:
        if channel == 0:
            self._drone.tell_position(*struct.unpack_from("<3f", request))
        elif channel == 1 and request[0] == _EXTERNAL_POSE:
            self._drone.tell_position(*struct.unpack_from("<3f", request, 1))
        elif channel == 1:
            self._stop_or_feed(request[0])

    def _arm_or_recover(self, request: bytes) -> bytes | None:
        if request[0] == _ARM:
            return bytes([self._drone.arm(bool(request[1])), Info.ARMED in self._drone.info])
        if request[0] == _RECOVER:
            return bytes([self._drone.recover(), Info.CRASHED not in self._drone.info])
        return None

    def _stop_or_feed(self, kind: int) -> None:
        if kind == _EMERGENCY_STOP:
            self._drone.emergency_stop()
        elif kind == _WATCHDOG:
            self._drone.feed_watchdog()
