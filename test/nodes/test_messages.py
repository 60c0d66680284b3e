import array
import time

import numpy as np
import pytest
from sensor_msgs.msg import PointCloud2, PointField

from swarm_planner import wire
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes import messages
from swarm_planner.nodes.clouds import cloud_message, read_users, users_message
from swarm_planner.nodes.swarm_message import read_swarm, swarm_message
from swarm_planner.wire import BadMessage

USERS = np.array([[0.5, -1.0], [1.5, 0.25]])


def cloud(**changes):
    message = users_message(USERS, np.array([7, 3]), 0.0)
    for name, value in changes.items():
        setattr(message, name, value)
    return message


def test_users_survive_the_trip():
    users = read_users(cloud())
    assert users.positions.tolist() == USERS.tolist()
    assert users.ids.tolist() == [7, 3]


def test_another_publishers_layout_is_read():
    table = np.zeros(2, {"names": ["y", "x"], "formats": [">f8", ">f8"], "offsets": [0, 12], "itemsize": 24})
    table["x"], table["y"] = USERS.T
    fields = [
        PointField(name=n, offset=o, datatype=PointField.FLOAT64, count=1) for n, o in [("y", 0), ("x", 12)]
    ]
    layout = {"height": 2, "width": 1, "point_step": 24, "row_step": 24, "is_bigendian": True}
    message = PointCloud2(
        header=messages.header(0), fields=fields, data=array.array("B", table.tobytes()), **layout
    )
    users = read_users(message)
    assert users.positions.tolist() == USERS.tolist()
    assert users.ids.tolist() == [0, 1]


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (users_message(USERS * np.nan, np.arange(2), 0), "NaN"),
        (users_message(USERS * 1e4, np.arange(2), 0), "arena metres"),
        (users_message(USERS, np.array([1, 1]), 0), "same id"),
        (users_message(USERS, np.array([-1, 1]), 0), "whole numbers"),
        (cloud_message({"x": USERS[:, 0]}, 0), "no field 'y'"),
        (cloud(width=0), "0 points"),
        (cloud(width=2**31), "2,147,483,648 points"),
        (cloud(width=3), "shorter"),
        (cloud(point_step=2), "shorter"),
        (PointCloud2(), "frame"),
    ],
)
def test_a_bad_cloud_is_refused_with_its_cause(message, cause):
    with pytest.raises(BadMessage, match=cause):
        read_users(message)


def test_bad_goals_and_centroids_are_refused():
    elsewhere = messages.pose_message(np.zeros(3), 0)
    elsewhere.header.frame_id = "map"
    with pytest.raises(BadMessage, match="'map', not 'world'"):
        wire.read_position(elsewhere)
    with pytest.raises(BadMessage, match="NaN"):
        wire.read_position(messages.pose_message(np.array([0, np.inf, 0]), 0))
    with pytest.raises(BadMessage, match="0 centroids"):
        wire.read_centroids(messages.centroids_message(np.empty((0, 2)), 0))


def test_a_report_updates_only_its_own_drones_and_keeps_their_age():
    sender, receiver = SwarmState.at(np.zeros((3, 3))), SwarmState.at(np.ones((3, 3)))
    sender.positions[1], sender.states[1] = (0.5, 0.25, 0.5), State.FLYING
    sender.measured[1] = time.monotonic() - 30
    receiver.merge(read_swarm(swarm_message(sender, [1]), 3))
    assert receiver.positions.tolist() == [[1, 1, 1], [0.5, 0.25, 0.5], [1, 1, 1]]
    assert receiver.airborne.tolist() == [False, True, False]
    assert receiver.measured[1] == pytest.approx(sender.measured[1], abs=5)


def test_a_restarted_bridge_cannot_move_its_drone_back_to_the_start():
    receiver = SwarmState.at(np.ones((1, 3)))
    receiver.measured[0] = receiver.reported[0] = time.monotonic() - 1
    receiver.merge(read_swarm(swarm_message(SwarmState.at(np.zeros((1, 3))), [0]), 1))
    assert receiver.positions.tolist() == [[1, 1, 1]]
