"""PointCloud2 as a table of named columns. It is a hundred times cheaper than a PoseArray."""

import array
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sensor_msgs.msg import PointCloud2, PointField

from swarm_planner.arrays import Floats, Ints
from swarm_planner.nodes.messages import BadMessage, header, require_frame, require_sane

MOST_POINTS = 200_000

# In the order of PointField's datatypes, from 1.
_TYPES = ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8")


class Users(NamedTuple):
    positions: Floats  # (M, 2) arena m
    ids: Ints  # (M,)
    clusters: Ints  # (M,) -1 where not known


NO_USERS = Users(np.empty((0, 2)), np.empty(0, np.int64), np.empty(0, np.int64))


def cloud_message(columns: Mapping[str, NDArray[Any]], unix_time: float) -> PointCloud2:
    """Whole numbers are sent as int32, and the rest as float32."""
    kinds = {name: "f4" if column.dtype.kind == "f" else "i4" for name, column in columns.items()}
    table = np.rec.fromarrays(
        list(columns.values()), dtype=[(name, f"<{kind}") for name, kind in kinds.items()]
    )
    return PointCloud2(
        header=header(unix_time),
        height=1,
        width=len(table),
        fields=[
            PointField(name=name, offset=4 * place, datatype=_TYPES.index(kind) + 1, count=1)
            for place, (name, kind) in enumerate(kinds.items())
        ],
        point_step=table.itemsize,
        row_step=table.nbytes,
        data=array.array("B", table.tobytes()),
        is_dense=True,
    )


def read_cloud(
    cloud: PointCloud2, required: Sequence[str], optional: Sequence[str] = ()
) -> dict[str, Floats]:
    """The named columns, whatever their types, padding and byte order."""
    require_frame(cloud.header)
    if not 0 < cloud.height * cloud.width <= MOST_POINTS:
        raise BadMessage(f"it holds {cloud.height * cloud.width:,} points, not 1 to {MOST_POINTS:,}")
    fields = {field.name: field for field in cloud.fields}
    if missing := [name for name in required if name not in fields]:
        raise BadMessage(f"it has no field {missing[0]!r}")
    return {name: _column(cloud, fields[name]) for name in (*required, *optional) if name in fields}


def users_message(users: Floats, ids: Ints, unix_time: float, clusters: Ints | None = None) -> PointCloud2:
    """`users` is (M, 2) arena m."""
    columns = {"x": users[:, 0], "y": users[:, 1], "z": np.zeros(len(users)), "id": ids}
    return cloud_message(columns if clusters is None else columns | {"cluster": clusters}, unix_time)


def read_users(cloud: PointCloud2) -> Users:
    """Without an `id` field, a user is known by its place in the cloud."""
    columns = read_cloud(cloud, ("x", "y"), ("id", "cluster"))
    positions = require_sane(np.column_stack([columns["x"], columns["y"]]))
    ids = whole_numbers(columns.get("id", np.arange(len(positions), dtype=np.float64)), 0, 2**31, "id")
    if len(np.unique(ids)) < len(ids):
        raise BadMessage("two users have the same id")
    clusters = whole_numbers(columns.get("cluster", np.full(len(ids), -1.0)), -1, 2**31, "cluster")
    return Users(positions, ids, clusters)


def whole_numbers(column: Floats, low: int, end: int, name: str) -> Ints:
    if not ((column >= low) & (column < end) & (column == np.floor(column))).all():
        raise BadMessage(f"its field {name!r} must hold whole numbers from {low} to {end - 1}")
    return column.astype(np.int64)


def _column(cloud: PointCloud2, field: PointField) -> Floats:
    if not 1 <= field.datatype <= len(_TYPES):
        raise BadMessage(f"its field {field.name!r} has an unknown datatype")
    kind = np.dtype((">" if cloud.is_bigendian else "<") + _TYPES[field.datatype - 1])
    row_step = max(cloud.row_step, cloud.width * cloud.point_step)
    end = (cloud.height - 1) * row_step + cloud.width * cloud.point_step
    if field.offset + kind.itemsize > cloud.point_step or end > len(cloud.data):
        raise BadMessage("its data is shorter than its layout says")
    shape, strides = (cloud.height, cloud.width), (row_step, cloud.point_step)
    with np.errstate(invalid="ignore"):
        return np.ndarray(shape, kind, cloud.data, field.offset, strides).astype(np.float64).ravel()
