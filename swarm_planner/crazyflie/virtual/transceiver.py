"""The radio chip of a virtual drone: it answers each packet with an acknowledgement that carries another."""

import contextlib
import math
import socket
from collections import deque

_QUEUE_SIZE = 200  # packets, as in the firmware
_ACTIVITY_TIMEOUT = 1.0  # s
_UP, _DOWN = 0x08, 0x04  # safelink's one-bit counters in the header
_NULL, _SAFELINK, _SIGNAL = 0xF3, 0x05, b"\x01\x28"
_RESET_LOG = b"\x5d\x05"


class Transceiver:
    """Fronts the virtual drone at `port` on loopback. `loss` is the share of packets lost each way."""

    def __init__(self, port: int) -> None:
        self.loss = 0.0
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.connect(("127.0.0.1", port))
        self._socket.setblocking(False)
        self._waiting: deque[bytes] = deque()
        self._last_reply = b""
        self._safelink = False
        self._up = self._down = True
        self._heard = math.inf
        self._own_resets = 0

    def close(self) -> None:
        self._socket.close()

    def exchange(self, packet: bytes, now: float) -> bytes:
        """Take a packet, and return the acknowledgement's payload. A repeat gets the same payload again."""
        self._collect()
        if now - self._heard > _ACTIVITY_TIMEOUT:
            # The firmware has dropped its log blocks and flushed its queue.
            self._waiting.clear()
            self._own_resets += 1
            self._deliver(_RESET_LOG)
        self._heard = now
        is_null = packet[0] & _NULL == _NULL
        if is_null and len(packet) == 3 and packet[1] == _SAFELINK:
            self._safelink, self._up, self._down = bool(packet[2]), True, True
            return packet
        if not self._safelink or bool(packet[0] & _UP) != self._up:
            self._up = not self._up
            if not is_null:
                self._deliver(bytes([packet[0] | _UP | _DOWN]) + packet[1:])
        if not self._safelink or bool(packet[0] & _DOWN) != self._down:
            self._down = not self._down
            reply = self._waiting.popleft() if self._waiting else bytes([_NULL]) + _SIGNAL
            self._last_reply = bytes([reply[0] & ~(_UP | _DOWN) | _DOWN * self._down]) + reply[1:]
        return self._last_reply

    def _deliver(self, packet: bytes) -> None:
        with contextlib.suppress(OSError):
            self._socket.send(packet)

    def _collect(self) -> None:
        with contextlib.suppress(OSError):
            while packet := self._socket.recv(64):
                if self._own_resets and packet.startswith(_RESET_LOG):
                    self._own_resets -= 1
                    self._waiting.clear()
                elif len(self._waiting) < _QUEUE_SIZE:
                    self._waiting.append(packet)
