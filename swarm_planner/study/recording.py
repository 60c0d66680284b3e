"""Reads a flight's recording without ROS, even one that is torn or still being written."""

import bisect
import math
import struct
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from rosbags.serde import SerdeError
from rosbags.typesys import Stores, get_typestore

from swarm_planner.errors import InputError
from swarm_planner.study import recording_format as mcap
from swarm_planner.study.recording_format import Op
from swarm_planner.study.recording_writer import FILE


class _Span(NamedTuple):
    start: float  # Unix s
    end: float  # Unix s
    offset: int  # of its chunk


class Recording:
    """`topics` are relative names, such as `cf1/pose` and `diagnostics`. Times are Unix seconds."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE
        self._types = get_typestore(Stores.ROS2_JAZZY)
        self._channels: dict[int, tuple[str, str]] = {}  # topic in full, and type
        self._spans: list[_Span] = []
        try:
            with self._path.open("rb") as file:
                if file.read(len(mcap.MAGIC)) != mcap.MAGIC:
                    raise InputError(f"{self._path} is not an MCAP file.")
                self._scan(file)
        except OSError as error:
            raise InputError(f"Cannot read the recording {self._path}: {error.strerror}.") from None
        except (struct.error, KeyError, UnicodeError):
            raise InputError(f"{self._path} is damaged, or was not written by swarm-planner.") from None
        if not self._spans:
            raise InputError(f"{self._path} holds no messages as swarm-planner writes them.")
        # The first topic is one of the mission's own, and so tells the namespace that it was flown in.
        namespace = self._channels[1][0].rpartition("/")[0] + "/"
        self._names = {
            number: topic.removeprefix(namespace).lstrip("/") for number, (topic, _) in self._channels.items()
        }
        self.topics = list(self._names.values())
        self.start, self.end = self._spans[0].start, self._spans[-1].end

    def messages(
        self, topics: Collection[str] | None = None, start: float = -math.inf, stop: float = math.inf
    ) -> Iterator[tuple[str, float, Any]]:
        """Topic, time and message, from `start` to just before `stop`. Fields are named as in ROS."""
        wanted = {number for number, name in self._names.items() if topics is None or name in topics}
        first = bisect.bisect_left(self._spans, start, key=lambda span: span.end)
        last = bisect.bisect_left(self._spans, stop, key=lambda span: span.start)
        with self._path.open("rb") as file:
            for span in self._spans[first:last]:
                _, _, content = next(mcap.read_records(file, span.offset), (0, 0, b""))
                for channel, stamp, data in mcap.unpack_chunk(content):
                    if channel in wanted and start <= stamp / 1e9 < stop:
                        try:
                            message = self._types.deserialize_cdr(data, self._channels[channel][1])
                        except (SerdeError, UnicodeError):  # whatever was published is recorded
                            continue
                        yield self._names[channel], stamp / 1e9, message

    def _scan(self, file: BinaryIO) -> None:
        kinds = {}
        for offset, op, content in mcap.read_records(file):
            if op == Op.SCHEMA:
                kinds[struct.unpack_from("<H", content)[0]] = mcap.unpack_name(content, 2)
            elif op == Op.CHANNEL:
                number, schema = struct.unpack_from("<HH", content)
                self._channels[number] = (mcap.unpack_name(content, 4), kinds[schema])
            elif op == Op.CHUNK and 1 in self._channels and (messages := mcap.unpack_chunk(content)):
                self._spans.append(_Span(messages[0].time / 1e9, messages[-1].time / 1e9, offset))
