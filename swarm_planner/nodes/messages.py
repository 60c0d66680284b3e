"""Standard ROS messages from arrays. The readers that need no ROS are in `swarm_planner.wire`."""

import re
from collections.abc import Mapping

import numpy as np
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import Point, Pose, PoseArray, PoseStamped
from std_msgs.msg import Header

from swarm_planner.arrays import Floats
from swarm_planner.wire import FRAME, BadMessage, status_values


def header(unix_time: float) -> Header:
    seconds, nanoseconds = divmod(round(unix_time * 1e9), 10**9)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=FRAME)


def stamp_of(message_header: Header) -> float:
    return float(message_header.stamp.sec + message_header.stamp.nanosec * 1e-9)


def pose_message(position: Floats, unix_time: float) -> PoseStamped:
    """`position` is (3,) arena m."""
    return PoseStamped(header=header(unix_time), pose=_pose(position))


def centroids_message(centroids: Floats, unix_time: float) -> PoseArray:
    """`centroids` is (K, 2) arena m."""
    return PoseArray(header=header(unix_time), poses=[_pose(np.append(each, 0.0)) for each in centroids])


def status_message(
    name: str, text: str, values: Mapping[str, object] | None = None, *, level: int = 0
) -> DiagnosticStatus:
    """`level` is 0 for OK, 1 for a warning and 2 for an error."""
    pairs = [KeyValue(key=key, value=str(value)) for key, value in (values or {}).items()]
    return DiagnosticStatus(level=bytes([level]), name=name, message=text, values=pairs)


def read_rotation(status: DiagnosticStatus) -> DiagnosticStatus:
    """The same `status`, if it can be shown and counted."""
    words, values = status.name + status.message, status_values(status)
    if not status.name or len(words) > 1000 or not words.isprintable():
        raise BadMessage("it must bear a planner's name and one short line of text")
    counts = (values.get(key, "") for key in ("count", "jump", "jumps_per_round", "arrived"))
    if values and not all(re.fullmatch("-?[0-9]{1,9}", count) for count in counts):
        raise BadMessage("its count, jump, jumps_per_round and arrived must be whole numbers")
    return status


def _pose(position: Floats) -> Pose:
    x, y, z = position.tolist()
    return Pose(position=Point(x=x, y=y, z=z))
