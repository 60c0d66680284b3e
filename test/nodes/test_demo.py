"""Whole flights, across real processes, DDS and cflib."""

import itertools
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from sensor_msgs.msg import BatteryState, PointCloud2
from std_msgs.msg import Int64MultiArray
from visualization_msgs.msg import MarkerArray

from swarm_planner.nodes.base import LATCHED
from swarm_planner.nodes.clouds import users_message
from swarm_planner.wire import status_values

NAMES = ["cf1", "cf2", "cf3", "cf4"]


def has_arrived(rotations, count):
    return any((v.get("count"), v.get("arrived")) == (str(count), "1") for v in map(status_values, rotations))


def assert_landed_safely(demo):
    truth = demo.json("truth.json")
    assert (truth["contacts"], truth["falls"]) == (0, 0)
    assert truth["closest_approach_m"] >= 0.25
    kinds = [event["kind"] for event in truth["events"]]
    assert sorted(kinds) == ["landing"] * 4 + ["takeoff"] * 4
    last = {row["drone"]: row for row in demo.rows("flight.csv")}
    assert sorted(last) == NAMES
    assert all(float(row["z"]) < 0.05 and row["state"] in ("grounded", "ready") for row in last.values())
    assert "Traceback" not in demo.output


def test_a_message_from_each_cluster_reaches_every_other_in_two_jumps(start_demo, probe, eventually):
    rotations = probe.listen(DiagnosticStatus, "rotation", LATCHED)
    figures = probe.listen(DiagnosticStatus, "mission")
    topics = {"centroids": PoseArray, "markers": MarkerArray, "cf1/pose": PoseStamped}
    topics |= {"cf1/battery": BatteryState, "cf1/goal": PoseStamped}
    heard = {topic: probe.listen(kind, topic) for topic, kind in topics.items()}
    demo = start_demo(
        "--duration", "100", "--set", "dtn.message_interval=1e9", "--set", "ferry.rotation_interval=90"
    )
    sender = probe.publisher(Int64MultiArray, "send_message")

    eventually(lambda: has_arrived(rotations, 0), "the first clusters")
    pairs = list(itertools.permutations([0, 25, 50, 75], 2))  # the first user of each crowd
    for pair in pairs:
        sender.publish(Int64MultiArray(data=pair))
    eventually(lambda: has_arrived(rotations, 1), "the first jump")
    after_one_jump = status_values(figures[-1])
    eventually(lambda: any(status_values(each).get("count") == "3" for each in rotations), "the third jump")
    after_two_jumps = status_values(figures[-1])
    demo.interrupt()
    demo.interrupt()  # as an impatient operator does

    assert demo.wait() == 0, demo.output
    # One more message is generated at take-off.
    assert int(after_one_jump["delivered"]) < 13
    assert (after_two_jumps["messages"], after_two_jumps["delivered"]) == ("13", "13")
    jumps = {v["count"]: v["jump"] for v in map(status_values, rotations) if v}
    assert (jumps["1"], jumps["2"]) == ("2", "1")
    rows = demo.rows("deliveries.csv")
    assert {(int(row["source"]), int(row["destination"])) for row in rows if row["delivered"]} >= set(pairs)
    assert_landed_safely(demo)
    summary = demo.json("summary.json")
    assert (summary["format"], summary["rounds"], summary["delivery_probability"]) == (1, 1, 1.0)
    assert 0.4 < summary["coverage"] <= 1
    assert 10 < summary["distance_km"] < 60
    assert np.abs([[float(row["x"]), float(row["y"])] for row in demo.rows("truth.csv")]).max() < 2
    assert (demo.out / "flight.png").read_bytes().startswith(b"\x89PNG")
    assert all(heard.values())
    assert len(heard["centroids"][-1].poses) == 4
    assert 3.2 < heard["cf1/battery"][-1].voltage < 4.3


def test_users_of_our_own_in_one_tight_crowd_do_not_stall_the_rotations(start_demo, probe, eventually):
    rotations = probe.listen(DiagnosticStatus, "rotation", LATCHED)
    # Only a rotation that has really arrived can end: the time-out is out of reach.
    overrides = ["demo.play_users=false", "ferry.arrival_timeout=1e6", "ferry.rotation_interval=10"]
    # Four drones take 5 to 20 s to change places over one spot.
    demo = start_demo(
        "--duration", "30", *(f"--set={each}" for each in overrides), "--set=virtual.protocol=7"
    )
    publisher = probe.publisher(PointCloud2, "users")
    crowd = np.random.default_rng(0).normal([0.3, 0.2], 0.03, (40, 2))
    probe.node.create_timer(0.2, lambda: publisher.publish(users_message(crowd, np.arange(40), time.time())))

    eventually(lambda: has_arrived(rotations, 0), "the first clusters")
    refusal = probe.call("cf2/takeoff")

    assert demo.wait() == 0, demo.output
    assert (refusal.success, refusal.message) == (False, "cf2 is flying")
    assert has_arrived(rotations, 1)
    assert_landed_safely(demo)
    assert f"Run folder: {demo.out}" in demo.output


def test_an_unreachable_drone_is_named_before_any_motor_starts(start_demo, tmp_path, free_ports):
    fleet = tmp_path / "fleet.yaml"
    fleet.write_text(
        f"robots:\n  ghost: {{uri: 'udp://127.0.0.1:{free_ports(1)}', initial_position: [0, 0, 0]}}"
    )
    demo = start_demo("--drones", str(fleet), "--set", "flight.connect_timeout=0.5")

    assert demo.wait() == 1
    (error,) = [line for line in demo.output.splitlines() if line.startswith("Error")]
    assert "Cannot reach ghost" in error
    assert "Start `swarm-planner virtual-drones`" in error
    assert "Traceback" not in demo.output
    assert not (demo.out / "flight.csv").exists()
    assert not (demo.out / "recording").exists()
