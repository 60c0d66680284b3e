import importlib.util
import socket

import pytest


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "ferry.planer=tsp"], "Did you mean ferry.planner?"),
        (["--set", "ferry.planner=binar"], "did you mean 'binary'"),
        (["--set", "ferry.planner=tsp", "--planner", "binar"], "--planner: ferry.planner = 'binar'"),
        (["--set", "fleet.speed=90"], "2.70 m/s"),
        (["--set", "fleet.size=400"], "do not fit in the arena"),
        (["--set", "flight.height=2"], "flight.ceiling"),
        (["--set", "city.file=nowhere.geojson"], "nowhere.geojson"),
        (["--duration", "nan"], "above 0"),
        (["--config", "missing.yaml"], "Cannot read missing.yaml"),
        (["--drones", "missing.yaml"], "Cannot read missing.yaml"),
    ],
)
def test_bad_input_gets_one_line_and_starts_nothing(command, tmp_path, arguments, words):
    status, _, errors = command("demo", *arguments)
    assert (status, errors.count("\n")) == (2, 1)
    assert words in errors
    assert not list(tmp_path.iterdir())


def test_a_busy_port_is_named(command, free_ports):
    port = free_ports(4)
    with socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind(("127.0.0.1", port + 2))
        status, _, errors = command("demo", "--set", f"virtual.port={port}")
    assert (status, errors.count("\n")) == (2, 1)
    assert f"port {port + 2}" in errors


def test_missing_ros_is_named(command, monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "rclpy" else find_spec(name)
    )
    status, _, errors = command("demo")
    assert (status, errors.count("\n")) == (1, 1)
    assert "ROS 2 is missing" in errors


def test_an_earlier_run_is_not_written_over(command, tmp_path, free_ports):
    (tmp_path / "summary.json").write_text("precious")
    status, _, errors = command("demo", "--out", tmp_path, "--set", f"virtual.port={free_ports(4)}")
    assert status == 2
    assert "already holds a run" in errors
    assert (tmp_path / "summary.json").read_text() == "precious"
