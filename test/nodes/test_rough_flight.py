"""One flight in which the operator meddles, bad messages arrive, and every node is killed."""

import os
import signal
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosbags.rosbag2 import Reader
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Int64MultiArray

from swarm_planner.nodes.base import LATCHED
from swarm_planner.nodes.clouds import ground_message, users_message
from swarm_planner.nodes.messages import centroids_message, status_message
from swarm_planner.study.recording import Recording
from swarm_planner.wire import read_cloud, status_values

from .test_demo import assert_landed_safely

NODES = ("user_source", "cluster_tracker", "ferry_scheduler", "mission_monitor", "recorder")
RECORDED = {"swarm", "coverage", "rotation", "mission", "spread", "cf4/goal", "cf4/pose"}
PLACE = np.array([0.1, -0.2])  # arena m, far from every crowd's route


def kill(demo, node):
    os.kill(demo.pid_of(node), signal.SIGKILL)


def set_planner(probe, eventually, name):
    client = probe.node.create_client(SetParameters, "ferry_scheduler/set_parameters")
    eventually(client.service_is_ready, "the scheduler")
    parameter = Parameter("ferry.planner", value=name).to_parameter_msg()
    future = client.call_async(SetParameters.Request(parameters=[parameter]))
    eventually(future.done, "the scheduler's answer")
    return future.result().results[0]


def in_frame(frame, message):
    message.header.frame_id = frame
    return message


def bad_messages():
    """A topic, a message, and what its diagnostic must say."""
    one, nan = np.zeros((1, 2)), np.full((1, 2), np.nan)
    return [
        ("users", users_message(nan, np.arange(1), 0), "NaN"),
        ("clusters", in_frame("map", users_message(one, np.arange(1), 0)), "'map'"),
        ("centroids", centroids_message(np.zeros((500, 2)), 0), "500 centroids"),
        ("move_crowd", ground_message(one + 1e30, {"id": np.arange(1)}, 0), "beyond 1000 m"),
        ("swarm", in_frame("world", PointCloud2()), "0 points"),
        ("send_message", Int64MultiArray(data=[3, 4000]), "not two different users"),
        ("rotation", status_message("bad", "", {"count": "nan"}), "whole numbers"),
    ]


def test_a_flight_carries_on_and_loses_nothing_when_its_nodes_are_killed(start_demo, probe, eventually):
    rotations = probe.listen(DiagnosticStatus, "rotation", LATCHED)
    followed = probe.listen(DiagnosticStatus, "followed_message")
    diagnostics = probe.listen(DiagnosticArray, "/diagnostics")
    crowds, spread, coverage = (
        probe.listen(PointCloud2, topic) for topic in ("crowds", "spread", "coverage")
    )
    centroids = probe.listen(PoseArray, "centroids")
    # The time-outs are out of reach of a busy machine.
    overrides = ["ferry.planner=static", "flight.hold_timeout=200", "ferry.rotation_interval=10"]
    demo = start_demo("--duration", "300", *(f"--set={each}" for each in overrides))

    def ours():
        return [each for each in map(status_values, followed) if each["sender"] == "operator"]

    def has_said(topic, cause):
        texts = [status.message for report in diagnostics for status in report.status]
        return any(f"dropped a message on {topic}" in text and cause in text for text in texts)

    def recorded_since(moment):
        return {topic for topic, _, _ in Recording(demo.out / "recording").messages(RECORDED, moment)}

    def cluster_at_place():
        points = np.array([(pose.position.x, pose.position.y) for pose in centroids[-1].poses])
        return np.flatnonzero(np.linalg.norm(points - PLACE, axis=1) < 0.15).tolist()

    eventually(
        lambda: demo.process.poll() is not None or any(map(status_values, rotations)), "the first plan"
    )
    assert demo.process.poll() is None, demo.output
    mover = probe.publisher(PointCloud2, "move_crowd", listeners=2)
    mover.publish(ground_message(PLACE[None], {"id": np.array([2])}, time.time()))
    probe.publisher(Int64MultiArray, "send_message", listeners=2).publish(Int64MultiArray(data=[0, 75]))
    sent = eventually(ours, "the message to be followed")[0]
    for topic, message, cause in bad_messages():
        publisher = probe.node.create_publisher(type(message), topic, LATCHED)
        again = probe.node.create_timer(0.07, lambda p=publisher, m=message: p.publish(m))
        eventually(lambda t=topic, c=cause: has_said(t, c), f"a diagnostic for {topic}")
        again.cancel()
    refusal = set_planner(probe, eventually, "os:abort")
    assert set_planner(probe, eventually, "tsp").successful
    cluster = eventually(cluster_at_place, "a centroid at the moved crowd")
    eventually(lambda: (demo.out / "deliveries.csv").exists(), "the first figures")

    before = {name: demo.rows(name)[:-1] for name in ("flight.csv", "tracks.csv", "deliveries.csv")}
    recorded = [(topic, at) for topic, at, _ in Recording(demo.out / "recording").messages()]
    for node in NODES:
        kill(demo, node)
    killed_at = time.time()
    eventually(lambda: demo.output.count("starting it again") == len(NODES), "the restarts")
    eventually(
        lambda: (rotations[-1].name, status_values(rotations[-1]).get("count")) == ("tsp", "1"), "a jump"
    )
    eventually(lambda: int(ours()[-1]["users"]) > 25, "the message to reach a second crowd")
    assert cluster_at_place() == cluster
    eventually(lambda: recorded_since(killed_at) >= RECORDED, "the recording to carry on")
    demo.interrupt()

    assert demo.wait() == 0, demo.output
    assert_landed_safely(demo)
    assert not refusal.successful
    assert "choose from" in refusal.reason
    assert demo.json("summary.json")["planners"] == ["static", "tsp"]
    assert [axis[2] for axis in read_cloud(crowds[-1], "xy").values()] == PLACE.astype(np.float32).tolist()
    assert read_cloud(coverage[-1], ["holds"])["holds"][:25].any()
    assert read_cloud(spread[-1], ["share"])["share"].max() == 1
    assert ours()[-1]["created"] == sent["created"]
    for name, rows in before.items():
        for old, new in zip(rows, demo.rows(name)[: len(rows)], strict=True):
            assert {key: value for key, value in old.items() if value}.items() <= new.items()
    assert (np.diff([float(row["t"]) for row in demo.rows("tracks.csv")]) >= 0).all()
    assert demo.rows("deliveries.csv")[int(sent["id"])]["destination"] == "75"
    assert not list(demo.out.glob(".*"))
    whole = [(topic, at) for topic, at, _ in Recording(demo.out / "recording").messages()]
    assert whole[: len(recorded)] == recorded
    with Reader(demo.out / "recording") as bag:
        assert sum(1 for _ in bag.messages()) == len(whole)
