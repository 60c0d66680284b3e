"""The log port: blocks of variables that a Crazyflie sends at a set period."""

import math
import struct
from dataclasses import dataclass, field

from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.toc import E2BIG, EEXIST, ENOENT, ENOEXEC, ENOMEM, Toc
from swarm_planner.crazyflie.virtual.variables import FLOAT, FP16, VARIABLES, Variable

_DELETE, _START, _STOP, _RESET, _CREATE, _APPEND, _START_MS = range(2, 9)
_SIZES = dict(enumerate((1, 2, 4, 1, 2, 4, 4, 2), start=1))  # bytes, by type
_MOST_BYTES, _MOST_BLOCKS, _MOST_VARIABLES = 26, 16, 128
_TOC = Toc(((variable.name, variable.kind) for variable in VARIABLES), bytes([_MOST_BLOCKS, _MOST_VARIABLES]))


def _encode(value: float, kind: int) -> bytes:
    """Convert as C does: integers are cut towards zero and wrap, and floats overflow to infinity."""
    if kind not in (FLOAT, FP16):
        return (int(value) % 256 ** _SIZES[kind]).to_bytes(_SIZES[kind], "little")
    layout = "<f" if kind == FLOAT else "<e"
    try:
        return struct.pack(layout, value)
    except OverflowError:
        return struct.pack(layout, math.copysign(math.inf, value))


@dataclass
class _Block:
    columns: list[tuple[Variable, int]] = field(default_factory=list)  # each with the type to send
    period: int = 0  # ms; 0 sends once
    due: float = math.inf  # ms


class LogPort:
    """Times are the drone's, in milliseconds."""

    def __init__(self, drone: VirtualDrone) -> None:
        self._drone = drone
        self._blocks: dict[int, _Block] = {}

    @property
    def next_due(self) -> float:
        """When `samples` will next have something; infinite with no block running."""
        return min((block.due for block in self._blocks.values()), default=math.inf)

    def reset(self) -> None:
        """Forget every block."""
        self._blocks.clear()

    def answer(self, channel: int, request: bytes, now: int) -> bytes | None:
        """The reply's payload, or None where the firmware is silent."""
        if channel == 0:
            return _TOC.answer(request)
        if channel == 1:
            command, number = request[:2].ljust(2, b"\0")
            return bytes([command, number, self._control(command, number, request[2:], now)])
        return None

    def samples(self, now: int) -> list[bytes]:
        """The payload of each block that is due. Periods that were missed are skipped."""
        payloads = []
        for number, block in self._blocks.items():
            if block.due > now:
                continue
            period = block.period
            block.due = now + period - (now - block.due) % period if period else math.inf
            values = b"".join(_encode(variable.read(self._drone), kind) for variable, kind in block.columns)
            payloads.append(bytes([number]) + (now % 2**24).to_bytes(3, "little") + values)
        return payloads

    def _control(self, command: int, number: int, rest: bytes, now: int) -> int:
        if not _DELETE <= command <= _START_MS or (
            command == _START_MS and self._drone.settings.protocol < 12
        ):
            return ENOEXEC
        if command == _RESET:
            self.reset()
            return 0
        if command == _CREATE:
            if number in self._blocks:
                return EEXIST
            if len(self._blocks) == _MOST_BLOCKS:
                return ENOMEM
            self._blocks[number] = _Block()
        block = self._blocks.get(number)
        if block is None:
            return ENOENT
        if command in (_CREATE, _APPEND):
            return self._append(block, rest)
        if command == _DELETE:
            del self._blocks[number]
        elif command == _STOP:
            block.due = math.inf
        else:
            block.period = rest[0] * 10 if command == _START else struct.unpack_from("<H", rest)[0]
            block.due = now + block.period
        return 0

    def _append(self, block: _Block, wanted: bytes) -> int:
        for types, index in struct.iter_unpack("<BH", wanted[: len(wanted) // 3 * 3]):
            kind = types & 0x0F
            if kind not in _SIZES or index >= len(VARIABLES):
                return ENOENT
            if sum(_SIZES[sent] for _, sent in block.columns) + _SIZES[kind] > _MOST_BYTES:
                return E2BIG
            if sum(len(other.columns) for other in self._blocks.values()) == _MOST_VARIABLES:
                return ENOMEM
            block.columns.append((VARIABLES[index], kind))
        return 0
