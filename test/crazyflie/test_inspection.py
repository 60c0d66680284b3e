"""The checklist of drones with one defect each, all inspected at once through real cflib."""

import contextlib
import time

import pytest

from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.crazyflie.inspection import inspect
from swarm_planner.crazyflie.link import Link
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.crazyflie.virtual.server import VirtualServer
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm

START = (1.0, -0.5, 0.0)
TUNED = {"locSrv.extPosStdDev": 0.5, "stabilizer.controller": 1, "kalman.resetEstimation": 1}


def fault(kind, **details):
    return {"faults": [{"kind": kind, **details}]}


# The virtual drone, its entry in the fleet, and the one line of its checklist that matters.
CASES = {
    "sound": ({}, {"parameters": TUNED}, ("firmware", "pass", "protocol 12, parameters set: 2")),
    "old": ({"protocol": 7}, {}, ("firmware", "pass", "protocol 7")),
    "brushless": ({"brushless": True}, {}, ("supervisor", "pass", "ready")),
    "loco": ({"deck": "loco"}, {}, ("positioning", "pass", "Loco")),
    "flow": ({"deck": "flow"}, {}, ("positioning", "warn", "shares no frame")),
    "bare": ({"deck": "none"}, {}, ("positioning", "fail", "fit a deck, or set mocap.topic")),
    "slow": (fault("delay", seconds=0.04), {}, ("link", "fail", "change channel")),
    "flat": (fault("low_battery", charge=0.04), {}, ("battery", "fail", "under 3.7 V: charge")),
    "tired": ({}, {"voltage_warning": 4.3}, ("battery", "warn", "short flight")),
    "upside_down": (fault("tumble"), {}, ("supervisor", "fail", "stand it upright")),
    "mellinger": ({}, {"parameters": {"stabilizer.controller": 2}}, ("firmware", "warn", "PID controller")),
    # This one also shows that a parameter reaches the drone.
    "locked": ({}, {"parameters": {"stabilizer.stop": 1}}, ("supervisor", "fail", "locked until reboot")),
    "misplaced": ({}, {"start": (1.0, 0.5, 0.0)}, ("position", "fail", "correct initial_position")),
    "no_ring": ({}, {"parameters": {"ring.effect": 7}}, ("firmware", "warn", "no parameter ring.effect")),
    "too_big": ({}, {"parameters": {"stabilizer.controller": 300}}, ("firmware", "fail", "does not fit")),
    "fraction": ({}, {"parameters": {"stabilizer.controller": 1.5}}, ("firmware", "fail", "whole numbers")),
    "read_only": ({}, {"parameters": {"deck.bcLoco": 1}}, ("firmware", "fail", "read-only")),
    "no_kalman": ({}, {"parameters": {"stabilizer.estimator": 1}}, ("firmware", "fail", "Kalman")),
}


@pytest.fixture(scope="module")
def inspected():
    with contextlib.ExitStack() as stack:
        links, swarms = [], {}
        for name, (virtual, entry, _) in CASES.items():
            swarms[name] = VirtualSwarm([START], VirtualSettings(**virtual))
            (uri,) = stack.enter_context(VirtualServer(swarms[name], 0)).uris
            settings = PreflightSettings(max_latency=0.06 if name == "slow" else 5.0)
            links.append(Link(Drone(name, uri, **{"start": START} | entry), settings, MocapSettings()))
        checklists = inspect(links, 30.0, 10.0, time.sleep)
    return {name: (lines, swarms[name]) for name, lines in zip(CASES, checklists, strict=True)}


@pytest.mark.parametrize("name", CASES)
def test_a_defect_is_named_with_its_cure_and_no_motor_starts(inspected, name):
    (checklist, swarm), (subject, verdict, words) = inspected[name], CASES[name][2]
    subjects = ["link", "firmware", "battery", "positioning", "estimator", "position", "supervisor"]
    assert [check.name for check in checklist] == subjects
    check = checklist[subjects.index(subject)]
    assert (check.verdict, words in check.text) == (verdict, True), check
    assert any(each.blocks for each in checklist) == (verdict == "fail")
    assert {event.kind for event in swarm.record.events} <= {"fault", "locked" * (name == "locked")}


def test_a_flow_drone_is_told_where_it_starts(inspected):
    assert inspected["flow"][1].drones[0].estimate == pytest.approx(START, abs=0.03)
