import numpy as np
import pytest

from swarm_planner.configure import dump_settings, load_settings
from swarm_planner.crazyflie.virtual.crtp import CrtpDrone
from swarm_planner.crazyflie.virtual.faults import DeadLink, Delay
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import Info
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.errors import InputError
from swarm_planner.resources import config_file

ECHO = b"\xf0hello"
STARTS = [[0, 0], [1, 0]]


def scripted(*faults):
    return VirtualSwarm(STARTS, VirtualSettings(faults=faults, noise=0))


def flown(seconds, *faults):
    swarm = scripted(*faults)
    swarm.advance(7)
    for drone in swarm.drones:
        drone.takeoff(0.6, 1.5)
    swarm.advance(seconds)
    return swarm


def test_a_fault_counts_from_the_first_take_off_and_strikes_only_its_drone():
    swarm = flown(6, {"kind": "tumble", "drone": "cf2", "at": 3})
    times = {event.kind: event.t for event in reversed(swarm.record.events)}
    assert times["fault"] - times["takeoff"] == pytest.approx(3)
    assert swarm.airborne.tolist() == [True, False]


def test_a_drift_moves_the_drone_while_its_estimate_stays_put():
    swarm = flown(12, {"kind": "drift", "at": 3, "duration": 4, "velocity": [0, 0.05, 0]})
    assert swarm.positions[:, 1] == pytest.approx(-0.2, abs=0.01)
    assert swarm.drones[0].estimate[1] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(("seconds", "error"), [(3, 0), (4, 0.4), (5, 0)])
def test_a_jump_lasts_for_its_duration(seconds, error):
    swarm = flown(seconds, {"kind": "jump", "at": 3, "duration": 1, "offset": [0.4, 0, 0]})
    assert swarm.drones[0].estimate[0] - swarm.positions[0, 0] == pytest.approx(error, abs=1e-6)


def test_a_gust_pushes_a_drone_that_then_comes_back():
    swarm = flown(5, {"kind": "gust", "at": 3, "duration": 2, "velocity": [3, 0, 0]})
    assert 0.05 < swarm.positions[0, 0] < 0.15
    swarm.advance(4)
    assert abs(swarm.positions[0, 0]) < 0.02


def test_sags_add_up_and_pass_while_a_low_battery_stays():
    sag = {"kind": "battery_sag", "drone": "cf1", "volts": 0.2}
    swarm = flown(4, sag | {"duration": 12}, sag | {"duration": 14})
    for gap in (0.4, 0.2, 0):
        assert swarm.drones[1].voltage - swarm.drones[0].voltage == pytest.approx(gap, abs=0.01)
        swarm.advance(2)
    assert flown(5, {"kind": "low_battery", "at": 1, "charge": 0.05}).drones[0].voltage < 3.1


def test_a_stuck_drone_says_that_it_flies_but_stays_on_the_floor():
    swarm = flown(3, {"kind": "stuck_takeoff", "drone": "cf1"})
    assert Info.FLYING in swarm.drones[0].info
    assert swarm.positions[:, 2] == pytest.approx([0, 0.6], abs=0.1)


def test_packets_are_lost_each_way_and_the_same_seed_loses_the_same():
    def echoes():
        peer = CrtpDrone(scripted({"kind": "packet_loss", "share": 0.3}), 0)
        return [len(peer.receive(ECHO)) for _ in range(2000)]

    assert np.mean(echoes()) == pytest.approx(0.7**2, abs=0.04)
    assert echoes() == echoes()


def test_a_delayed_reply_comes_after_both_ways():
    swarm = scripted()
    swarm.inject(Delay(seconds=0.2))
    peer = CrtpDrone(swarm, 0)
    heard = peer.receive(ECHO)
    while not heard:
        swarm.advance(peer.telemetry_due - swarm.time)
        heard = peer.telemetry()
    assert (heard, swarm.time) == ([ECHO], 0.4)


@pytest.mark.parametrize(
    ("direction", "obeys", "logs"),
    [("both", False, False), ("commands", False, True), ("telemetry", True, True)],
)
def test_a_dead_link_loses_its_direction_and_with_both_the_log_blocks(direction, obeys, logs):
    swarm = scripted()
    peer = CrtpDrone(swarm, 0)
    peer.receive(b"\x51\x06\x01\x07\0\0")
    peer.receive(b"\x51\x03\x01\x0a")
    swarm.inject(DeadLink(direction=direction, duration=1.5))
    assert peer.receive(b"\x91\x03") == []  # an emergency stop
    swarm.advance(1.2)
    assert bool(peer.telemetry()) == (direction == "commands")
    swarm.advance(1)
    assert (Info.LOCKED in swarm.drones[0].info, bool(peer.telemetry())) == (obeys, logs)
    assert peer.receive(ECHO) == [ECHO]


def test_the_shipped_rehearsal_survives_being_passed_to_another_process(tmp_path):
    settings = load_settings([config_file("faults.yaml")])
    (tmp_path / "all.yaml").write_text(dump_settings(settings))
    assert len(settings.virtual.faults) == 8
    assert load_settings([tmp_path / "all.yaml"]) == settings


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("{kind: storm}", "dead_link"),
        ("{kind: delay}", "seconds"),
        ("{kind: tumble, drone: 0}", "such as cf1"),
        ("{kind: gust, velocity: [.nan, 0, 0]}", "velocity"),
        ("{kind: tumble, drone: cf3}", "the last drone is cf2"),
    ],
)
def test_a_wrong_fault_is_named(fault, words):
    with pytest.raises(InputError, match=words):
        VirtualSwarm(STARTS, load_settings(overrides=[f"virtual.faults=[{fault}]"]).virtual)
