"""Writes a rosbag2 in MCAP that is whole after every flush, and carries on with one that was cut off."""

import contextlib
import fcntl
import os
import struct
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import yaml
from rosbags.typesys import Stores, get_typestore

from swarm_planner.errors import InputError
from swarm_planner.study import recording_format as mcap
from swarm_planner.study.recording_format import Op
from swarm_planner.study.run_folder import write_whole

FILE = "recording_0.mcap"
BAG_VERSION = 8  # what rosbag2 takes a file to be when it is opened without metadata.yaml

_NEVER = {"sec": 9223372036, "nsec": 854775807}
_LATCHED = yaml.safe_dump(
    [
        {"history": 1, "depth": 1, "reliability": 1, "durability": 1, "liveliness": 1}
        | {key: dict(_NEVER) for key in ("deadline", "lifespan", "liveliness_lease_duration")}
        | {"avoid_ros_namespace_conventions": False}
    ]
)


class Topic(NamedTuple):
    name: str  # in full, such as /cf1/pose
    kind: str  # such as geometry_msgs/msg/PoseStamped
    latched: bool = False

    @property
    def qos(self) -> str:
        return _LATCHED if self.latched else ""


class RecordingWriter:
    """Each flush puts a chunk where the file's index was, and a new index after it."""

    def __init__(self, folder: Path, topics: Sequence[Topic]) -> None:
        self._folder, self._topics = folder, list(topics)
        self._types = get_typestore(Stores.ROS2_JAZZY)
        self._kinds = list(dict.fromkeys(topic.kind for topic in topics))
        self._hashes = {kind: self._types.hash_rihs01(kind) for kind in self._kinds}
        self._definitions = self._define()
        self._waiting: list[mcap.Message] = []
        self._entries: list[bytes] = []
        self._counts: Counter[int] = Counter()
        self._first = self._last = self._latest = 0  # Unix ns: of the file's messages, and of any added
        opening = mcap.MAGIC + mcap.record(Op.HEADER, mcap.sized("ros2"), mcap.sized("swarm_planner"))
        opening += self._definitions
        self._end = len(opening)  # of the data
        folder.mkdir(parents=True, exist_ok=True)
        self._file = os.fdopen(os.open(folder / FILE, os.O_RDWR | os.O_CREAT, 0o666), "r+b")
        try:
            self._take_over(opening)
        except BaseException:
            self._file.close()
            raise

    def add(self, topic: int, unix_ns: int, data: bytes) -> None:
        """`topic` is a place in `topics`, and `data` a message in CDR."""
        self._latest = max(self._latest, unix_ns)  # the computer's clock may be set back
        self._waiting.append(mcap.Message(topic + 1, self._latest, data))

    def flush(self) -> None:
        """If the disk is full, this raises and the waiting messages are lost, but the file stays whole."""
        messages, self._waiting = self._waiting, []
        if not messages:
            return
        before = (self._end, self._entries.copy(), self._counts.copy(), self._first, self._last)
        try:
            self._write(self._end, self._count(mcap.Chunk(self._end, messages)) + self._ending())
        except OSError:
            self._end, self._entries, self._counts, self._first, self._last = before
            with contextlib.suppress(OSError):
                self._write(self._end, self._ending())
            raise
        self._describe()

    def close(self) -> None:
        try:
            self.flush()
        finally:
            self._file.close()

    def _take_over(self, opening: bytes) -> None:
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"Another recorder is writing to {self._folder}. Choose another `out`."
            ) from None
        found, following = self._file.read(len(opening)), self._file.read(1)
        if not opening.startswith(found) or following == bytes([Op.CHANNEL]):
            raise InputError(f"{self._folder} holds the recording of another fleet. Choose another `out`.")
        last = (0, opening)
        for offset, op, content in mcap.read_records(self._file, len(opening)):
            if op == Op.CHUNK:
                if offset != self._end or not (messages := mcap.unpack_chunk(content)):
                    break
                last = (offset, self._count(mcap.Chunk(offset, messages)))
        self._latest = self._last
        # The last chunk is written again, as the indexes that follow it may be torn.
        self._write(last[0], last[1] + self._ending())
        self._describe()

    def _count(self, chunk: mcap.Chunk) -> bytes:
        data, entry = mcap.pack_chunk(chunk)
        self._end += len(data)
        self._entries.append(entry)
        self._counts.update(message.channel for message in chunk.messages)
        self._first, self._last = self._first or chunk.messages[0].time, chunk.messages[-1].time
        return data

    def _write(self, offset: int, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            written = os.pwrite(self._file.fileno(), rest, offset)
            offset, rest = offset + written, rest[written:]
        os.ftruncate(self._file.fileno(), offset)

    def _define(self) -> bytes:
        schemas = [
            mcap.record(
                Op.SCHEMA,
                struct.pack("<H", number),
                *map(mcap.sized, (kind, "ros2msg", self._types.generate_msgdef(kind, ros_version=2)[0])),
            )
            for number, kind in enumerate(self._kinds, 1)
        ]
        channels = [
            mcap.record(
                Op.CHANNEL,
                struct.pack("<HH", number, self._kinds.index(topic.kind) + 1),
                *map(mcap.sized, (topic.name, "cdr")),
                mcap.sized(mcap.sized("offered_qos_profiles") + mcap.sized(topic.qos)),
            )
            for number, topic in enumerate(self._topics, 1)
        ]
        return b"".join(schemas + channels)

    def _ending(self) -> bytes:
        sizes = (self._counts.total(), len(self._kinds), len(self._topics), 0, 0, len(self._entries))
        statistics = mcap.record(
            Op.STATISTICS,
            struct.pack("<QHIIIIQQ", *sizes, self._first, self._last),
            mcap.numbers_by_channel(self._counts),
        )
        return mcap.pack_ending(self._end, [self._definitions, statistics, *self._entries])

    def _describe(self) -> None:
        def extent() -> dict[str, object]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._first},
                "duration": {"nanoseconds": self._last - self._first},
                "message_count": self._counts.total(),
            }

        topics = [
            {
                "topic_metadata": {
                    "name": topic.name,
                    "type": topic.kind,
                    "serialization_format": "cdr",
                    "offered_qos_profiles": topic.qos,
                    "type_description_hash": self._hashes[topic.kind],
                },
                "message_count": self._counts[number],
            }
            for number, topic in enumerate(self._topics, 1)
        ]
        bag = {
            "version": BAG_VERSION,
            "storage_identifier": "mcap",
            **extent(),
            "topics_with_message_count": topics,
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [FILE],
            "files": [{"path": FILE, **extent()}],
            "custom_data": {},
            "ros_distro": os.environ.get("ROS_DISTRO", ""),
        }
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        text = yaml.dump({"rosbag2_bagfile_information": bag}, Dumper=dumper, sort_keys=False)
        write_whole(self._folder / "metadata.yaml", text)
