"""A monitor that was away makes up its books from the recording."""

import csv
import pickle
import time

import numpy as np
import pytest
from rclpy.serialization import serialize_message
from std_msgs.msg import Int64MultiArray

from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.books import Books
from swarm_planner.nodes.clouds import read_users, users_message
from swarm_planner.nodes.messages import header, status_message
from swarm_planner.nodes.setup import load_setup
from swarm_planner.nodes.swarm_message import swarm_message
from swarm_planner.study.recording_writer import RecordingWriter, Topic

SETUP = load_setup(None, None)
STARTED = time.time() - 100
TIMES = np.arange(1, 41) / 5  # wall s
USERS = users_message(np.array([[-1.0, 1.5], [1.0, 1.5]]), np.array([7, 8]), 0)
TOPICS = [
    Topic("/swarm", "sensor_msgs/msg/PointCloud2"),
    Topic("/users", "sensor_msgs/msg/PointCloud2"),
    Topic("/send_message", "std_msgs/msg/Int64MultiArray"),
    Topic("/rotation", "diagnostic_msgs/msg/DiagnosticStatus"),
]


def swarm_at(wall_time):
    """The first drone passes user 7 at 4 s and user 8 at 6 s."""
    swarm = SwarmState.at(SETUP.starts)
    swarm.positions[0] = wall_time - 5, 1.5, 0.6
    swarm.states[:], swarm.measured[:], swarm.reported[:] = State.FLYING, time.monotonic(), time.monotonic()
    return swarm


def record(folder):
    writer = RecordingWriter(folder / "recording", TOPICS)
    arrival = status_message("tsp", "", {"count": 1, "jump": 1, "jumps_per_round": 1, "arrived": 1})
    extras = {3.0: (2, Int64MultiArray(data=[7, 8])), 3.2: (2, Int64MultiArray(data=[7])), 5.0: (3, arrival)}
    for wall_time in TIMES:
        report = swarm_message(swarm_at(wall_time), range(4))
        report.header = header(STARTED + wall_time)
        for topic, message in filter(None, [(0, report), (1, USERS), extras.get(wall_time)]):
            writer.add(topic, round((STARTED + wall_time) * 1e9), serialize_message(message))
    writer.close()


def times_in(path):
    with path.open() as file:
        return [float(row["t"]) for row in csv.DictReader(file)][::4]


def test_rows_messages_and_rotations_from_the_time_away_are_entered_once(tmp_path):
    record(tmp_path)
    books = Books(SETUP, tmp_path)
    for wall_time in TIMES[TIMES < 2.5]:
        swarm = swarm_at(wall_time)
        books.note_report(wall_time, swarm, swarm)
        books.measure(wall_time, swarm, swarm.airborne, read_users(USERS))
        if wall_time == 1:
            checkpoint = pickle.dumps(books)

    books = pickle.loads(checkpoint)
    books.catch_up(books.log, STARTED, STARTED + 1.01)

    assert times_in(tmp_path / "flight.csv") == pytest.approx(TIMES)
    assert [round(t + 1e-3, 3) // 10 for t in times_in(tmp_path / "tracks.csv")] == list(range(25))
    followed = books.follower.follow(np.array([7, 8]), np.array([0, 1]))
    assert (followed.sender, followed.source) == ("operator", 7)
    assert followed.delivered == pytest.approx(5.8 * 30, abs=1)
    summary = books.log.save(books.mission)
    assert (summary["rotations"], summary["planners"]) == (1, ["tsp"])
    assert summary["distance_km"] == pytest.approx(7.8)
