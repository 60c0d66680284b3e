"""Standard ROS messages to and from arrays. Every reader checks what it is given."""

from collections.abc import Mapping

import numpy as np
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from geometry_msgs.msg import Point, Pose, PoseArray, PoseStamped
from std_msgs.msg import Header

from swarm_planner.arrays import Floats

FRAME = "world"  # the arena, in metres
FARTHEST = 1000.0  # arena m; anything beyond is a mistake of unit or frame
MOST_CENTROIDS = 10_000


class BadMessage(ValueError):
    """A message that must not be acted on. Its text says why."""


def header(unix_time: float) -> Header:
    seconds, nanoseconds = divmod(round(unix_time * 1e9), 10**9)
    return Header(stamp=Time(sec=seconds, nanosec=nanoseconds), frame_id=FRAME)


def stamp_of(message_header: Header) -> float:
    return float(message_header.stamp.sec + message_header.stamp.nanosec * 1e-9)


def require_frame(message_header: Header) -> None:
    if message_header.frame_id != FRAME:
        raise BadMessage(f"its frame is {message_header.frame_id[:40]!r}, not {FRAME!r}")


def require_sane(points: Floats) -> Floats:
    """The same arena `points`, if all are finite and near enough to be meant."""
    if not np.isfinite(points).all():
        raise BadMessage("it holds NaN or infinity")
    if np.abs(points).max(initial=0) > FARTHEST:
        raise BadMessage(f"it holds a value beyond {FARTHEST:g} m; positions are in arena metres")
    return points


def pose_message(position: Floats, unix_time: float) -> PoseStamped:
    """`position` is (3,) arena m."""
    return PoseStamped(header=header(unix_time), pose=_pose(position))


def read_position(message: PoseStamped) -> Floats:
    """(3,) arena m."""
    require_frame(message.header)
    point = message.pose.position
    return require_sane(np.array([point.x, point.y, point.z]))


def centroids_message(centroids: Floats, unix_time: float) -> PoseArray:
    """`centroids` is (K, 2) arena m."""
    return PoseArray(header=header(unix_time), poses=[_pose(np.append(each, 0.0)) for each in centroids])


def read_centroids(message: PoseArray) -> Floats:
    """(K, 2) arena m."""
    require_frame(message.header)
    if not 0 < len(message.poses) <= MOST_CENTROIDS:
        raise BadMessage(f"it holds {len(message.poses):,} centroids, not 1 to {MOST_CENTROIDS:,}")
    return require_sane(np.array([(pose.position.x, pose.position.y) for pose in message.poses]))


def status_message(
    name: str, text: str, values: Mapping[str, object] | None = None, *, level: int = 0
) -> DiagnosticStatus:
    """`level` is 0 for OK, 1 for a warning and 2 for an error."""
    pairs = [KeyValue(key=key, value=str(value)) for key, value in (values or {}).items()]
    return DiagnosticStatus(level=bytes([level]), name=name, message=text, values=pairs)


def status_values(status: DiagnosticStatus) -> dict[str, str]:
    return {pair.key: pair.value for pair in status.values}


def _pose(position: Floats) -> Pose:
    x, y, z = position.tolist()
    return Pose(position=Point(x=x, y=y, z=z))
