"""A table of contents: how a Crazyflie lists its log variables and its parameters."""

import struct
import zlib
from collections.abc import Iterable

_ITEM, _INFO = 2, 3
# The firmware's error numbers, which are not those of every host.
ENOENT, E2BIG, ENOEXEC, ENOMEM, EBUSY, EEXIST = 2, 7, 8, 12, 16, 17


class Toc:
    """Answers for `entries` of ("group.name", type byte). `limits` ends the reply that gives the count."""

    def __init__(self, entries: Iterable[tuple[str, int]], limits: bytes = b"") -> None:
        self._items = [bytes([kind]) + name.replace(".", "\0").encode() + b"\0" for name, kind in entries]
        # cflib caches a table by its checksum alone, so any change must change that.
        checksum = zlib.crc32(b"".join(self._items))
        self._info = struct.pack("<BHI", _INFO, len(self._items), checksum) + limits

    def answer(self, request: bytes) -> bytes | None:
        """The reply's payload, or None where the firmware is silent."""
        if request[0] == _INFO:
            return self._info
        if request[0] == _ITEM:
            (index,) = struct.unpack_from("<H", request, 1)
            return request[:3] + self._items[index] if index < len(self._items) else request[:1]
        return None
