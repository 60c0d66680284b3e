import struct

import numpy as np
import pytest

from swarm_planner.crazyflie.virtual.crtp import CrtpDrone
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.crazyflie.virtual.toc import Toc
from swarm_planner.crazyflie.virtual.variables import FLOAT, FP16, INT8, UINT8, VARIABLES

INDEX = {variable.name: index for index, variable in enumerate(VARIABLES)}
TAKEOFF = b"\x8c" + struct.pack("<BBff?f", 7, 0, 1, 0, True, 2)


def peer(start=(0, 0), **settings):
    swarm = VirtualSwarm([start], VirtualSettings(noise=0, **settings))
    return swarm, CrtpDrone(swarm, 0)


def status(drone, packet):
    (reply,) = drone.receive(packet)
    return reply[-1]


def create(number, *columns, command=6):
    return bytes([0x5D, command, number]) + b"".join(struct.pack("<BH", k, INDEX[n]) for n, k in columns)


def test_replies_are_those_of_the_recorded_firmware(reference_data):
    lines = (reference_data / "crazyflie" / "handshake.txt").read_text().splitlines()
    packets = [(line.split()[1], bytes.fromhex("".join(line.split("|")[0].split()[4:]))) for line in lines]
    recorded = {packet for way, packet in packets if way == "<"}
    asked = [p for way, p in packets if way == ">" and (p[0] in (0xFD, 0xFC, 0xDD, 0x8C) or p == b"\x5d\5")]
    _, drone = peer(protocol=7)
    assert len(asked) == 7
    for packet in asked:
        (reply,) = drone.receive(packet)
        assert reply in recorded


def test_a_tables_checksum_follows_its_names_and_types():
    tables = [[("a.b", 1)], [("a.c", 1)], [("a.b", 2)], [("a.b", 1)]]
    assert len({Toc(table).answer(b"\3") for table in tables}) == 3


def test_log_values_are_converted_and_come_at_their_period_until_the_link_is_lost():
    swarm, drone = peer(start=(-2.7, 1e6))
    x, y = "stateEstimate.x", "stateEstimate.y"
    columns = (x, FP16), (x, INT8), (x, UINT8), (y, FP16), ("radio.rssi", FLOAT)
    assert status(drone, create(1, *columns)) == 0
    assert status(drone, bytes([0x5D, 3, 1, 5])) == 0
    packets = []
    for _ in range(20):
        swarm.advance(0.01)
        packets += drone.telemetry()
    assert [int.from_bytes(packet[2:5], "little") for packet in packets] == [50, 100, 150, 200]
    assert struct.unpack("<ebBef", packets[0][5:]) == pytest.approx((-2.7, -2, 254, np.inf, 40), abs=0.002)
    drone.lose_link()
    swarm.advance(1)
    assert drone.telemetry() == []


def test_log_blocks_have_the_firmwares_limits():
    _, drone = peer()
    assert status(drone, create(0, *[("pm.vbat", FLOAT)] * 6, ("pm.vbat", FP16))) == 0
    assert status(drone, create(0, ("pm.vbat", UINT8), command=7)) == 7  # over 26 bytes
    assert status(drone, create(0)) == 17  # exists
    assert status(drone, bytes([0x5D, 3, 9, 1])) == 2  # does not
    assert [status(drone, create(number)) for number in range(1, 17)] == [0] * 15 + [12]


def test_a_refused_command_says_why_and_another_groups_is_ignored():
    swarm, drone = peer()
    assert status(drone, TAKEOFF[:2] + b"\4" + TAKEOFF[3:]) == 0
    assert status(drone, TAKEOFF) == 0
    assert status(drone, TAKEOFF) == 1
    drone.receive(b"\x9d\3")
    swarm.advance(0.1)
    assert status(drone, TAKEOFF) == 16


def test_protocol_7_knows_neither_the_supervisor_port_nor_the_new_commands():
    swarm, drone = peer(protocol=7)
    drone.receive(TAKEOFF)
    drone.receive(b"\x9d\3")
    swarm.advance(3)
    assert status(drone, b"\x8c" + struct.pack("<4B5f", 12, 0, 0, 1, 0, 0, 1, 0, 1)) == 8
    assert swarm.airborne[0]
    drone.receive(b"\x7c" + struct.pack("<B4f", 8, 0, 0, 0, 0))
    swarm.advance(1)
    assert swarm.record.falls == 1


def test_a_zero_thrust_on_the_floor_masks_the_next_takeoff_until_notify_stop():
    swarm, drone = peer()
    drone.receive(b"\x3c" + bytes(14))
    assert status(drone, TAKEOFF) == 0
    swarm.advance(1.5)
    assert not swarm.airborne[0]
    drone.receive(b"\x7d" + bytes(5))
    swarm.advance(0.5)
    assert swarm.airborne[0]


def test_random_packets_raise_nothing_and_leave_the_truth_finite():
    random = np.random.default_rng(0)
    for _ in range(40):
        swarm, drone = peer()
        drone.receive(TAKEOFF)
        swarm.advance(2)
        for _ in range(300):
            start = bytes([random.integers(256), random.integers(14), random.integers(3)])
            packet = (start + random.bytes(30))[: random.integers(34)]
            replies = drone.receive(packet) + drone.telemetry()
            assert all(0 < len(reply) <= 31 for reply in replies)
            swarm.advance(0.01)
        assert np.isfinite(swarm.positions).all()
