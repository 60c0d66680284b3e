"""PointCloud2 as a table of named columns. It is a hundred times cheaper than a PoseArray."""

import array
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sensor_msgs.msg import PointCloud2, PointField

from swarm_planner.arrays import Floats, Ints
from swarm_planner.nodes.messages import header
from swarm_planner.wire import FIELD_TYPES, BadMessage, read_cloud, require_sane, whole_numbers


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
            PointField(name=name, offset=4 * place, datatype=FIELD_TYPES.index(kind) + 1, count=1)
            for place, (name, kind) in enumerate(kinds.items())
        ],
        point_step=table.itemsize,
        row_step=table.nbytes,
        data=array.array("B", table.tobytes()),
        is_dense=True,
    )


def ground_message(points: Floats, columns: Mapping[str, NDArray[Any]], unix_time: float) -> PointCloud2:
    """The (P, 2) arena `points` on the ground, with further columns."""
    return cloud_message(
        {"x": points[:, 0], "y": points[:, 1], "z": np.zeros(len(points)), **columns}, unix_time
    )


def users_message(users: Floats, ids: Ints, unix_time: float, clusters: Ints | None = None) -> PointCloud2:
    """`users` is (M, 2) arena m."""
    return ground_message(
        users, {"id": ids} if clusters is None else {"id": ids, "cluster": clusters}, unix_time
    )


def read_users(cloud: PointCloud2) -> Users:
    """Without an `id` field, a user is known by its place in the cloud."""
    columns = read_cloud(cloud, ("x", "y"), ("id", "cluster"))
    positions = require_sane(np.column_stack([columns["x"], columns["y"]]))
    ids = whole_numbers(columns.get("id", np.arange(len(positions), dtype=np.float64)), 0, 2**31, "id")
    if len(np.unique(ids)) < len(ids):
        raise BadMessage("two points have the same id")
    clusters = whole_numbers(columns.get("cluster", np.full(len(ids), -1.0)), -1, 2**31, "cluster")
    return Users(positions, ids, clusters)
