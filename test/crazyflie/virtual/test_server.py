import csv
import json
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import cflib.crtp
import numpy as np
import pytest
from cflib.crazyflie import Crazyflie
from cflib.crazyflie.log import LogConfig

from swarm_planner.crazyflie.virtual.server import VirtualServer, serve
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import Info
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.crazyflie.virtual.truth import TruthFiles
from swarm_planner.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::UserWarning")


@pytest.fixture(scope="module", autouse=True)
def _drivers():
    cflib.crtp.init_drivers()


def until(condition, meanwhile=lambda: None):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        meanwhile()
        time.sleep(0.02)


@contextmanager
def connected(uri):
    """Stock cflib, and the latest telemetry."""
    cf, ready, seen = Crazyflie(), threading.Event(), {}
    cf.connected.add_callback(lambda _: cf.link_statistics.latency.stop())
    cf.fully_connected.add_callback(lambda _: ready.set())
    cf.open_link(uri)
    try:
        assert ready.wait(30)
        block = LogConfig("state", 20)
        for name in ("stateEstimate.x", "stateEstimate.z", "supervisor.info", "kalman.varPX"):
            block.add_variable(name)
        block.add_variable("pm.vbat", "FP16")
        block.data_received_cb.add_callback(
            lambda _, values, __: seen.update({name.split(".")[1]: value for name, value in values.items()})
        )
        cf.log.add_config(block)
        block.start()
        until(lambda: seen)
        yield cf, seen
    finally:
        cf.close_link()


def take_off(cf, seen):
    cf.high_level_commander.takeoff(0.4, 1)
    until(lambda: seen["z"] > 0.37)


def land(cf, seen):
    cf.high_level_commander.land(0, 2)
    until(lambda: seen["z"] < 0.01)


def fly_by_go_to(uri):
    with connected(uri) as (cf, seen):
        take_off(cf, seen)
        until(lambda: seen["x"] > 0.3, lambda: cf.high_level_commander.go_to(0.5, 0, 0.4, 0, 1))
        land(cf, seen)


def fly_by_setpoints(uri):
    with connected(uri) as (cf, seen):
        send = cf.commander
        until(lambda: seen["z"] > 0.3, lambda: send.send_hover_setpoint(0, 0, 0, 0.4))
        until(lambda: seen["x"] > 0.2, lambda: send.send_velocity_world_setpoint(0.4, 0, 0, 0))
        until(lambda: seen["x"] < 0.1, lambda: send.send_position_setpoint(0, 2, 0.4, 0))
        until(lambda: seen["z"] < 0.01, lambda: send.send_velocity_world_setpoint(0, 0, -0.4, 0))


def close_in_the_air(uri):
    with connected(uri) as (cf, seen):
        take_off(cf, seen)


def stop_in_the_air(uri):
    with connected(uri) as (cf, seen):
        take_off(cf, seen)
        cf.supervisor.send_emergency_stop()
        until(lambda: seen["info"] & Info.LOCKED and seen["z"] < 0.01)


def starve_the_watchdog(uri):
    with connected(uri) as (cf, seen):
        take_off(cf, seen)
        cf.supervisor.send_emergency_stop_watchdog()
        until(lambda: seen["info"] & Info.LOCKED and seen["z"] < 0.01)


def take_over_in_the_air(uri):
    with connected(uri) as (first, seen):
        take_off(first, seen)
        with connected(uri) as (second, seen):
            assert seen["z"] > 0.3
            land(second, seen)


def set_parameters(uri):
    with connected(uri) as (cf, seen):
        assert (cf.param.get_value("deck.bcLighthouse4"), cf.param.get_value("deck.bcFlow2")) == ("1", "0")
        assert seen["vbat"] == pytest.approx(4.2, abs=0.05)
        cf.param.set_value("locSrv.extPosStdDev", 0.5)
        until(lambda: cf.param.get_value("locSrv.extPosStdDev") == "0.5")
        until(lambda: seen["varPX"] > 0.01, lambda: cf.param.set_value("kalman.resetEstimation", 1))
        until(lambda: seen["varPX"] < 0.001)


def fly_brushless(uri):
    with connected(uri) as (cf, seen):
        assert seen["info"] & 0x7F == Info.CAN_ARM
        cf.supervisor.send_arming_request(True)
        until(lambda: seen["info"] & Info.CAN_FLY)
        take_off(cf, seen)
        land(cf, seen)


FALLS = {
    fly_by_go_to: None,
    fly_by_setpoints: None,
    close_in_the_air: "thrust",
    stop_in_the_air: "emergency stop",
    starve_the_watchdog: "watchdog",
    take_over_in_the_air: None,
    set_parameters: None,
    fly_brushless: None,
}


def fly(flight, protocol):
    swarm = VirtualSwarm([[0, 2]], VirtualSettings(protocol=protocol, brushless=flight is fly_brushless))
    with VirtualServer(swarm, 0) as server:
        flight(server.uris[0])
        until(lambda: not swarm.airborne.any())
    return [event.detail for event in swarm.record.events if event.kind == "fall"]


@pytest.fixture(scope="module")
def flights(_drivers):
    """Every flight takes real seconds, so they all run at once."""
    VirtualSwarm([[0, 0]])
    with ThreadPoolExecutor(2 * len(FALLS)) as pool:
        yield {(flight, number): pool.submit(fly, flight, number) for flight in FALLS for number in (7, 12)}


@pytest.mark.parametrize("protocol", [7, 12])
@pytest.mark.parametrize("flight", FALLS)
def test_stock_cflib_can(flights, flight, protocol):
    falls = flights[flight, protocol].result()
    assert [FALLS[flight] in detail for detail in falls if FALLS[flight]] == [True] * len(falls)
    assert len(falls) == bool(FALLS[flight])


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_a_busy_port_is_named_and_one_out_of_range_too():
    swarm = VirtualSwarm([[0, 0]])
    with VirtualServer(swarm, 0) as server:
        port = int(server.uris[0].rsplit(":", 1)[1])
        with pytest.raises(InputError, match=f"port {port} is in use.*choose another"):
            VirtualServer(swarm, port)
    with pytest.raises(InputError, match=r"65536.*choose a port"):
        VirtualServer(swarm, 65536)


def test_serve_waits_for_the_landing_and_writes_the_truth_as_it_happens(tmp_path):
    stopping, uris = threading.Event(), []
    settings = VirtualSettings(port=free_port())
    with ThreadPoolExecutor() as pool:
        serving = pool.submit(
            serve, [[1, 2]], settings, seed=0, out=tmp_path, stopping=stopping, ready=uris.extend
        )
        try:
            until(lambda: uris)
            with connected(uris[0]) as (cf, seen):
                take_off(cf, seen)
                stopping.set()
                summary = tmp_path / "truth.json"
                until(lambda: summary.exists() and "takeoff" in summary.read_text())
                land(cf, seen)
                cf.link_statistics.latency.stop()  # a ping to a closed port can deadlock cflib
                serving.result()  # before the link is closed, which would lock the drone
        finally:
            stopping.set()

    truth = json.loads(summary.read_text())
    assert [event["kind"] for event in truth.pop("events")] == ["takeoff", "landing"]
    assert truth == {"contacts": 0, "falls": 0, "closest_approach_m": None}
    header, *rows = csv.reader((tmp_path / "truth.csv").read_text().splitlines())
    assert header == ["t", "drone", "x", "y", "z"]
    rows = np.array(rows, dtype=float)
    assert rows[:, 4].max() > 0.3
    assert rows[-1, 1:] == pytest.approx([0, 1, 2, 0], abs=0.05)


def test_a_failed_write_is_reported_once_and_writing_resumes(tmp_path, caplog):
    folder = tmp_path / "run"
    folder.touch()
    files = TruthFiles(folder)
    files.add_positions(0, np.zeros((1, 3)))
    files.replace_summary({})
    assert sum("cannot write" in record.message for record in caplog.records) == 1
    folder.unlink()
    files.add_positions(1, np.ones((1, 3)))
    assert (folder / "truth.csv").read_text() == "t,drone,x,y,z\n1.00,0,1.0000,1.0000,1.0000\n"
