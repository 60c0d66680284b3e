"""Records the public topics in the run's folder, as a rosbag2 in MCAP."""

import shutil
import time
from collections.abc import Iterator

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from sensor_msgs.msg import BatteryState, PointCloud2
from std_msgs.msg import Int64MultiArray

from swarm_planner.errors import InputError, RunError
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.study.recording_writer import RecordingWriter, Topic

FLUSH_PERIOD = 0.5  # s; the most that a kill loses
REPEAT_PERIOD = 0.9  # s between copies of a latched message, so that a player finds one after a seek
LARGEST = 16_000_000  # bytes in a message; a cloud of the most users allowed is well under this

TOPICS = {
    **dict.fromkeys(("swarm", "users", "coverage", "spread", "crowds", "move_crowd"), PointCloud2),
    **dict.fromkeys(("relief", "known_users"), PointCloud2),
    **dict.fromkeys(("rotation", "mission", "followed_message"), DiagnosticStatus),
    "centroids": PoseArray,
    "send_message": Int64MultiArray,
    "/diagnostics": DiagnosticArray,
}
DRONE_TOPICS = {"goal": PoseStamped, "pose": PoseStamped, "battery": BatteryState}

# Best effort, so that a slow disk can never hold up a publisher.
_QUEUED = QoSProfile(depth=64, reliability=ReliabilityPolicy.BEST_EFFORT)


class _Unserved(MutuallyExclusiveCallbackGroup):
    """Leaves messages queued: waking the executor for each would cost many times what recording it does."""

    def can_execute(self, entity: object) -> bool:
        return False


class Recorder(MissionNode):
    def __init__(self) -> None:
        super().__init__("recorder")
        if (out := self.path("out")) is None:
            raise InputError("The recorder needs a folder: give the parameter `out`.")
        kinds = TOPICS | {
            f"{name}/{topic}": kind for name in self.setup.names for topic, kind in DRONE_TOPICS.items()
        }
        self._topics = topics = [
            Topic(self.resolve_topic_name(name), _type_name(kind), latched=name == "rotation")
            for name, kind in kinds.items()
        ]
        self._latched: dict[int, bytes] = {}
        self._repeated_at = 0.0
        self._taps = [self._tap(kind, topic) for topic, kind in zip(topics, kinds.values(), strict=True)]
        self._folder = out / "recording"
        self._holds_a_flight = self._folder.exists()
        try:
            self._writer = RecordingWriter(self._folder, topics)
        except OSError as error:
            raise RunError(f"Cannot record in {out}: {error.strerror}.") from None
        self.watch_swarm()
        self.create_timer(FLUSH_PERIOD, self._flush)

    def hear(self, report: SwarmState) -> None:
        super().hear(report)
        self._holds_a_flight |= bool((report.states >= State.ARMING).any())

    def wind_down(self) -> bool:
        return self.drones_are_down()

    def finish(self) -> None:
        self._flush()
        self._writer.close()
        if not self._holds_a_flight:  # so that the folder is free for another try
            shutil.rmtree(self._folder, ignore_errors=True)

    def _tap(self, kind: type, topic: Topic) -> Subscription:
        qos = LATCHED if topic.latched else _QUEUED
        return self.create_subscription(
            kind, topic.name, lambda _: None, qos, callback_group=_Unserved(), raw=True
        )

    def _drain(self, number: int) -> Iterator[tuple[int, int, bytes]]:
        """Unix ns, the topic's number and the data of each message that is waiting."""
        tap, topic = self._taps[number], self._topics[number]
        for _ in range(_QUEUED.depth):
            with tap.handle:
                taken = tap.handle.take_message(tap.msg_type, True)
            if taken is None:
                return
            data, info = taken
            if len(data) > LARGEST:
                self.complain(topic.name, f"left a message of {len(data):,} bytes on {topic.name} unrecorded")
                continue
            if topic.latched:
                self._latched[number] = data
            yield info["received_timestamp"] or time.time_ns(), number, data

    def _flush(self) -> None:
        messages = [message for number in range(len(self._taps)) for message in self._drain(number)]
        if time.monotonic() - self._repeated_at > REPEAT_PERIOD:
            self._repeated_at = time.monotonic()
            messages += [(time.time_ns(), number, data) for number, data in self._latched.items()]
        for unix_ns, number, data in sorted(messages, key=lambda message: message[0]):
            self._writer.add(number, unix_ns, data)
        with self.reporting("recording"):
            self._writer.flush()


def _type_name(kind: type) -> str:
    return f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"
