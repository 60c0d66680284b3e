"""The demo on two radios, in real processes. Only the USB dongles and the drones are stand-ins."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String

from swarm_planner.crazyflie.fleet import Drone, dump_fleet
from swarm_planner.crazyflie.link import Link
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.crazyflie.virtual.faults import BatterySag, Delay, Jump
from swarm_planner.crazyflie.virtual.server import VirtualServer
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import LATCHED
from swarm_planner.nodes.bridge import forward_pose
from swarm_planner.nodes.messages import pose_message
from swarm_planner.nodes.swarm_message import read_swarm, swarm_message
from swarm_planner.wire import BadMessage, status_values

STARTS = [(-0.5, -0.5, 0.0), (0.5, 0.5, 0.0), (0.5, -0.5, 0.0), (-0.5, 0.5, 0.0)]
URIS = [f"radio://{index // 2}/{80 + index // 2 * 10}/2M/E7E7E7E70{index}" for index in range(4)]

# Python runs this first in every process of the demo.
PLUG_IN = """
import os, pathlib, sys
for number, drones in enumerate({radios!r}):
    if f'radio:="radio_{{number}}"' in sys.orig_argv:
        from swarm_planner.crazyflie.virtual.dongle import Dongle, plugged_in
        plugs = plugged_in(*[Dongle({{}})] * number, Dongle(drones))
        plugs.__enter__()
        pathlib.Path(__file__).with_name(f"radio_{{number}}.pid").write_text(str(os.getpid()))
"""


@pytest.fixture
def server(tmp_path, monkeypatch):
    """cf1 flies by motion capture, and the others by Lighthouse."""
    swarm = VirtualSwarm(STARTS)
    swarm.drones[0].settings = VirtualSettings(deck="none")
    swarm.drones[0].reboot()
    with VirtualServer(swarm, 0) as server:
        pairs = list(zip(URIS, server.uris, strict=True))
        (tmp_path / "sitecustomize.py").write_text(PLUG_IN.format(radios=[dict(pairs[:2]), dict(pairs[2:])]))
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
        fleet = tuple(Drone(f"cf{index + 1}", URIS[index], STARTS[index]) for index in range(4))
        (tmp_path / "fleet.yaml").write_text(dump_fleet(fleet))
        yield server


def bad_messages():
    nan, huge, astray = (pose_message(np.array([x, 0, 0]), time.time()) for x in (math.nan, 1e30, 1.0))
    astray.header.frame_id = "map"
    wild = SwarmState.at(np.full((4, 3), math.nan))
    poses = [nan, huge, astray, PoseStamped()]
    return {
        "cf2/goal": poses,
        "cf1/mocap": poses,
        "swarm": [PointCloud2(), swarm_message(wild, [2])],
        "all/relay": [String(), String(data="emergency"), String(data="x" * 100_000)],
    }


def test_no_bad_pose_is_taken_for_a_drones_position():
    link = Link(Drone("cf1", URIS[0], STARTS[0]), PreflightSettings(), MocapSettings())
    millimetres = pose_message(np.array([-500.0, -500, 0]), 1.0)
    for message in (*bad_messages()["cf1/mocap"], millimetres):
        with pytest.raises(BadMessage):
            forward_pose(link, "world", message)
    assert link.mocap.latest is None


@pytest.mark.parametrize(("rows", "words"), [([1, 1], "twice"), ([5], "whole numbers from 0 to 3")])
def test_a_report_on_drones_that_cannot_exist_is_dropped(rows, words):
    with pytest.raises(BadMessage, match=words):
        read_swarm(swarm_message(SwarmState.at(np.zeros((6, 3))), rows), 4)


def test_real_drones_wait_for_the_word_and_then_survive_faults(
    server, start_demo, probe, eventually, tmp_path
):
    reports = probe.listen(DiagnosticArray, "/diagnostics")
    rotations = probe.listen(DiagnosticStatus, "rotation", LATCHED)
    tracker = probe.node.create_publisher(PoseStamped, "cf1/mocap", 1)
    probe.node.create_timer(
        0.03, lambda: tracker.publish(pose_message(server.swarm.positions[0], time.time()))
    )
    patient = ("preflight.max_latency=2", "mocap.timeout=2", "flight.connect_timeout=60", "flight.height=0.4")
    demo = start_demo(
        "--drones", str(tmp_path / "fleet.yaml"), "--duration", "300", *(f"--set={each}" for each in patient)
    )

    def said(since=0):
        return [status for report in reports[since:] for status in report.status]

    def latest(name, since=0):
        return next((status_values(each) for each in reversed(said(since)) if each.name == name), {})

    def wait_for(state, *names):
        since = len(reports)
        eventually(
            lambda: all(latest(name, since).get("state") == state for name in names), f"{names} {state}"
        )

    def happenings():
        with server.held() as swarm:
            return sorted(event.kind for event in swarm.record.events if event.kind != "fault")

    eventually(lambda: "Type `fly`" in demo.output, "the question")
    demo.type("yes")
    for _ in range(2):
        wait_for("ready", "cf1", "cf2", "cf3", "cf4")
    assert happenings() == []
    assert (latest("cf1")["positioning"], latest("cf3")["check/positioning"]) == ("mocap", "pass: Lighthouse")
    assert float(latest("cf3")["link_quality"]) > 0.4
    demo.type("fly")
    wait_for("flying", "cf1", "cf2", "cf3", "cf4")

    with server.held() as swarm:
        swarm.inject(BatterySag(drone="cf1", volts=0.7, duration=2))
        swarm.inject(Delay(drone="cf2", seconds=0.05, duration=2))
    for topic, messages in bad_messages().items():
        publisher = probe.publisher(type(messages[0]), topic)
        subject = "/cf2/bridge: goal" if topic == "cf2/goal" else f"/bridges: {topic}"

        def is_reported(publisher=publisher, messages=messages, subject=subject):
            for message in messages:
                publisher.publish(message)
                time.sleep(0.01)  # or each would replace the last in the bridge's queue
            return any(status.name == subject for status in said())

        eventually(is_reported, f"a complaint about {topic}")

    os.kill(int((tmp_path / "radio_1.pid").read_text()), signal.SIGKILL)
    eventually(lambda: any("no news of another drone" in each.message for each in said()), "a hold")
    eventually(lambda: "starting it again" in demo.output, "the restart")
    wait_for("flying", "cf1", "cf2", "cf3", "cf4")
    arrived = {"count": "1", "arrived": "1"}.items()
    eventually(lambda: any(status_values(each).items() >= arrived for each in rotations), "a swap")
    assert happenings() == ["takeoff"] * 4

    with server.held() as swarm:
        swarm.inject(Jump(drone="cf3", offset=(0.6, 0, 0)))
    eventually(lambda: "cf3 is" in demo.output and "jump" in latest("cf3")["reason"], "news of the jump")
    demo.type("land")
    eventually(lambda: happenings() == ["landing"] * 4 + ["takeoff"] * 4, "the landings")
    assert server.swarm.record.closest_approach >= 0.25

    demo.type("!")
    eventually(lambda: happenings().count("locked") == 4, "the stop on both radios")
    demo.interrupt()
    demo.wait()
    assert "Traceback" not in demo.output


def test_a_terminal_that_takes_no_output_does_not_hold_up_a_bridge(domain):
    script = """
import os, rclpy
from swarm_planner.nodes.unblocked import UnblockedNode
rclpy.init()
UnblockedNode("bridges").complain("goal", "more than a pipe holds" * 10_000)
os._exit(7)
"""
    with subprocess.Popen(
        [sys.executable, "-c", script],
        stderr=subprocess.PIPE,
        env=os.environ | {"ROS_DOMAIN_ID": str(domain)},
    ) as bridge:
        with contextlib.suppress(subprocess.TimeoutExpired):
            bridge.wait(timeout=60)
        bridge.kill()
    assert bridge.returncode == 7
