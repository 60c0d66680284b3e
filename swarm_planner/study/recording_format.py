"""The records of an MCAP file (https://mcap.dev/spec), as far as a recording uses them.

The libraries can only write a file that is whole once it is closed, and only read one that was.
"""

import struct
import zlib
from collections.abc import Iterable, Iterator, Mapping
from enum import IntEnum
from typing import BinaryIO, NamedTuple

MAGIC = b"\x89MCAP0\r\n"

_PREFIX = struct.Struct("<BQ")  # opcode, length
_MESSAGE = struct.Struct("<HIQQ")  # channel, sequence, log time, publish time
_CHUNK = struct.Struct("<QQQIIQ")  # start, end, size, CRC, an empty name of compression, size


class Op(IntEnum):
    HEADER = 0x01
    FOOTER = 0x02
    SCHEMA = 0x03
    CHANNEL = 0x04
    MESSAGE = 0x05
    CHUNK = 0x06
    MESSAGE_INDEX = 0x07
    CHUNK_INDEX = 0x08
    STATISTICS = 0x0B
    DATA_END = 0x0F


class Message(NamedTuple):
    channel: int
    time: int  # Unix ns
    data: bytes  # CDR


class Chunk(NamedTuple):
    offset: int  # bytes into the file
    messages: list[Message]  # in order of time


def record(op: Op, *parts: bytes) -> bytes:
    return b"".join((_PREFIX.pack(op, sum(map(len, parts))), *parts))


def sized(data: bytes | str) -> bytes:
    data = data.encode() if isinstance(data, str) else data
    return struct.pack("<I", len(data)) + data


def numbers_by_channel(numbers: Mapping[int, int]) -> bytes:
    return sized(b"".join(struct.pack("<HQ", *pair) for pair in numbers.items()))


def pack_chunk(chunk: Chunk) -> tuple[bytes, bytes]:
    """The chunk with the indexes that follow it, and its entry in the file's summary."""
    body, places = bytearray(), dict[int, bytearray]()
    for channel, time, data in chunk.messages:
        places.setdefault(channel, bytearray()).extend(struct.pack("<QQ", time, len(body)))
        body += record(Op.MESSAGE, _MESSAGE.pack(channel, 0, time, time), data)
    span, size = (chunk.messages[0].time, chunk.messages[-1].time), len(body)
    whole = bytearray(record(Op.CHUNK, _CHUNK.pack(*span, size, zlib.crc32(body), 0, size), bytes(body)))
    length, offsets = len(whole), {}
    for channel, entries in places.items():
        offsets[channel] = chunk.offset + len(whole)
        whole += record(Op.MESSAGE_INDEX, struct.pack("<H", channel), sized(bytes(entries)))
    entry = record(
        Op.CHUNK_INDEX,
        struct.pack("<QQQQ", *span, chunk.offset, length),
        numbers_by_channel(offsets),
        struct.pack("<QIQQ", len(whole) - length, 0, size, size),
    )
    return bytes(whole), entry


def pack_ending(offset: int, summary: Iterable[bytes]) -> bytes:
    """All that follows the data, which ends at `offset`."""
    data_end = record(Op.DATA_END, bytes(4))
    checked = b"".join((*summary, _PREFIX.pack(Op.FOOTER, 20), struct.pack("<QQ", offset + len(data_end), 0)))
    return data_end + checked + struct.pack("<I", zlib.crc32(checked)) + MAGIC


def read_records(file: BinaryIO, offset: int = len(MAGIC)) -> Iterator[tuple[int, int, bytes]]:
    """Offset, opcode and content of each record, up to the end of the data or to where it was torn."""
    size = file.seek(0, 2)
    file.seek(offset)
    while len(prefix := file.read(_PREFIX.size)) == _PREFIX.size:
        op, length = _PREFIX.unpack(prefix)
        if not Op.HEADER <= op <= Op.MESSAGE_INDEX or file.tell() + length > size:
            return
        yield offset, op, file.read(length)
        offset += _PREFIX.size + length


def unpack_chunk(content: bytes) -> list[Message]:
    """Nothing, if the chunk is damaged."""
    body = content[_CHUNK.size :]
    if len(content) <= _CHUNK.size or _CHUNK.unpack_from(content)[3] != zlib.crc32(body):
        return []
    messages, offset = [], 0
    while offset < len(body):
        op, length = _PREFIX.unpack_from(body, offset)
        start, offset = offset + _PREFIX.size, offset + _PREFIX.size + length
        if op == Op.MESSAGE:
            channel, _, time, _ = _MESSAGE.unpack_from(body, start)
            messages.append(Message(channel, time, body[start + _MESSAGE.size : offset]))
    return messages


def unpack_name(content: bytes, offset: int) -> str:
    """The string at `offset`: a schema's type, or a channel's topic."""
    (length,) = struct.unpack_from("<I", content, offset)
    return content[offset + 4 : offset + 4 + length].decode()
