"""The end of a demo whose real drone hovers out of reach."""

import contextlib
import time

import numpy as np
import pytest
import rclpy
from rclpy.signals import SignalHandlerOptions

from swarm_planner.crazyflie.fleet import Drone, dump_fleet
from swarm_planner.crazyflie.link import Link
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.telemetry import Status, Telemetry
from swarm_planner.nodes.bridge_host import BridgeHost
from swarm_planner.nodes.demo_director import DemoDirector


@pytest.fixture
def make(tmp_path, domain, monkeypatch):
    monkeypatch.setattr(Link, "start", lambda _: None)  # no radio is opened
    fleet = tmp_path / "fleet.yaml"
    fleet.write_text(dump_fleet((Drone("cf1", "radio://0/80/2M/E7E7E7E701", (0.0, 0.0, 0.0)),)))
    rclpy.init(
        args=["--ros-args", "-p", f"drones:={fleet}"],
        domain_id=domain,
        signal_handler_options=SignalHandlerOptions.NO,
    )
    with contextlib.ExitStack() as stack:
        stack.callback(rclpy.try_shutdown)

        def make(kind):
            node = kind()
            for each in (node, *node.companions):
                stack.callback(each.destroy_node)
            return node

        yield make


def test_the_demo_waits_for_a_lost_drone_for_as_long_as_it_may_hover(make, monkeypatch, capsys):
    director, lost_at = make(DemoDirector), time.monotonic()
    director.swarm.states[0], director.swarm.measured[0] = State.LOST, lost_at
    director.swarm.positions[0, 2] = 0.6

    def status_after(seconds):
        with monkeypatch.context() as patch:
            patch.setattr("swarm_planner.nodes.demo_director.time.monotonic", lambda: lost_at + seconds)
            director._tick()
        return director.exit_status

    assert [status_after(seconds) for seconds in (1, 30, 500)] == [None] * 3
    assert capsys.readouterr().out.count("cf1 may still be in the air") == 1
    assert status_after(1000) == 1


@pytest.mark.parametrize(("height", "status"), [(0.6, 1), (0.0, None)])
def test_a_bridge_that_leaves_a_drone_in_the_air_says_so(make, capsys, height, status):
    bridge = make(BridgeHost)
    # The firmware reports a flight for two seconds after a landing.
    last = Telemetry(time.monotonic() - 20, np.array([0, 0, height]), np.zeros(3), Status.FLYING, 3.7)
    bridge._squadron.links[0].telemetry = last
    assert bridge.wind_down()
    bridge.finish()
    assert bridge.exit_status == status
    assert ("cf1, last seen in the air" in capsys.readouterr().err) == bool(status)
