"""Checked readers of ROS messages that import no ROS, so that they also read a recording's messages."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats, Ints

FRAME = "world"  # the arena, in metres
FARTHEST = 1000.0  # arena m; anything beyond is a mistake of unit or frame
MOST_POINTS = 200_000
MOST_CENTROIDS = 10_000

# In the order of PointField's datatypes, from 1.
FIELD_TYPES = ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8")


class BadMessage(ValueError):
    """A message that must not be acted on. Its text says why."""


def require_frame(message_header: Any) -> None:
    if message_header.frame_id != FRAME:
        raise BadMessage(f"its frame is {message_header.frame_id[:40]!r}, not {FRAME!r}")


def require_sane(points: Floats) -> Floats:
    """The same arena `points`, if all are finite and near enough to be meant."""
    if not np.isfinite(points).all():
        raise BadMessage("it holds NaN or infinity")
    if np.abs(points).max(initial=0) > FARTHEST:
        raise BadMessage(f"it holds a value beyond {FARTHEST:g} m; positions are in arena metres")
    return points


def read_position(message: Any) -> Floats:
    """(3,) arena m."""
    require_frame(message.header)
    point = message.pose.position
    return require_sane(np.array([point.x, point.y, point.z]))


def read_centroids(message: Any, most: int = MOST_CENTROIDS) -> Floats:
    """(K, 2) arena m."""
    require_frame(message.header)
    if not 0 < len(message.poses) <= most:
        raise BadMessage(f"it holds {len(message.poses):,} centroids, not 1 to {most:,}")
    return require_sane(np.array([(pose.position.x, pose.position.y) for pose in message.poses]))


def status_values(status: Any) -> dict[str, str]:
    return {pair.key: pair.value for pair in status.values}


def read_cloud(cloud: Any, required: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Floats]:
    """The named columns, whatever their types, padding and byte order."""
    require_frame(cloud.header)
    if not 0 < cloud.height * cloud.width <= MOST_POINTS:
        raise BadMessage(f"it holds {cloud.height * cloud.width:,} points, not 1 to {MOST_POINTS:,}")
    fields = {field.name: field for field in cloud.fields}
    if missing := [name for name in required if name not in fields]:
        raise BadMessage(f"it has no field {missing[0]!r}")
    return {name: _column(cloud, fields[name]) for name in (*required, *optional) if name in fields}


def whole_numbers(column: Floats, low: int, end: int, name: str) -> Ints:
    if not ((column >= low) & (column < end) & (column == np.floor(column))).all():
        raise BadMessage(f"its field {name!r} must hold whole numbers from {low} to {end - 1}")
    return column.astype(np.int64)


def _column(cloud: Any, field: Any) -> Floats:
    if not 1 <= field.datatype <= len(FIELD_TYPES):
        raise BadMessage(f"its field {field.name!r} has an unknown datatype")
    kind = np.dtype((">" if cloud.is_bigendian else "<") + FIELD_TYPES[field.datatype - 1])
    row_step = max(cloud.row_step, cloud.width * cloud.point_step)
    end = (cloud.height - 1) * row_step + cloud.width * cloud.point_step
    if field.offset + kind.itemsize > cloud.point_step or end > len(cloud.data):
        raise BadMessage("its data is shorter than its layout says")
    shape, strides = (cloud.height, cloud.width), (row_step, cloud.point_step)
    with np.errstate(invalid="ignore"):
        return np.ndarray(shape, kind, cloud.data, field.offset, strides).astype(np.float64).ravel()
