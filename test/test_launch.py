"""The launch file under ROS 2's own `launch`, flying this work tree."""

import csv
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

# The bare name would also be met by the checkout's launch/ folder.
pytest.importorskip("launch.actions", reason="ROS 2's `launch` is not installed; PyPI does not have it")

ROOT = Path(__file__).resolve().parents[1]
DRONES = 2
PATIENCE = 180.0  # s; a first run compiles code
RUN = """
import sys
from launch import LaunchDescription, LaunchService
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource as Source

arguments = [word.split(":=", 1) for word in sys.argv[2:]]
service = LaunchService()
demo = IncludeLaunchDescription(Source(sys.argv[1]), launch_arguments=arguments)
service.include_launch_description(LaunchDescription([demo]))
sys.exit(service.run())
"""


class Launch:
    def __init__(self, folder, environment, port, arguments):
        self.out, self._log = folder / "the run", folder / "launch.log"
        settings = f"set:=fleet.size={DRONES} virtual.port={port} view.enabled=false"
        file = ROOT / "launch/demo.launch.py"
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-u", "-c", RUN, file, f"out:={self.out}", settings, *arguments],
                cwd=folder,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._log.read_text()

    def heights(self, name="flight.csv"):
        lines = (self.out / name).read_text().split("\n")[:-1] if (self.out / name).exists() else []
        return list({row["drone"]: float(row["z"]) for row in csv.DictReader(lines)}.values())

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, self.output
            time.sleep(0.1)

    def wait_until_airborne(self):
        self.wait_for(lambda: self.process.poll() is not None or min(self.heights(), default=0) > 0.2)
        assert self.process.poll() is None, self.output

    def assert_flew_and_landed(self):
        assert json.loads((self.out / "summary.json").read_text())["format"] == 1
        assert not json.loads((self.out / "truth.json").read_text())["falls"]
        assert max(float(row["z"]) for row in csv.DictReader(self._lines("truth.csv"))) > 0.2
        for name in ("flight.csv", "truth.csv"):
            assert self.heights(name) == pytest.approx([0] * DRONES, abs=0.05)

    def _lines(self, name):
        return (self.out / name).read_text().splitlines()


@pytest.fixture
def launch(tmp_path, free_ports):
    prefix = tmp_path / "a prefix"
    marker = prefix / "share/ament_index/resource_index/packages/swarm_planner"
    command = prefix / "bin/swarm-planner"
    for file in (marker, command):
        file.parent.mkdir(parents=True)
        file.touch(0o755)
    command.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m swarm_planner "$@"\n')
    environment = os.environ | {"ROS_DOMAIN_ID": "69", "ROS_LOG_DIR": str(tmp_path / "log")}
    for name, first in (("AMENT_PREFIX_PATH", prefix), ("PYTHONPATH", ROOT)):
        environment[name] = os.pathsep.join(filter(None, (str(first), os.environ.get(name))))
    started = []

    def start(*arguments):
        started.append(Launch(tmp_path, environment, free_ports(DRONES), arguments))
        return started[-1]

    yield start
    for each in started:
        each.process.terminate()
        each.process.wait(PATIENCE)
        each.process.stdin.close()


def test_the_demo_flies_the_chosen_planner_and_ends_by_itself(launch):
    demo = launch("duration:=3", "planner:=tsp")
    assert demo.process.wait(PATIENCE) == 0, demo.output
    demo.assert_flew_and_landed()
    assert yaml.safe_load((demo.out / "settings.yaml").read_text())["ferry"]["planner"] == "tsp"


def test_drones_that_could_be_real_wait_until_fly_is_typed(launch, tmp_path, free_ports):
    fleet = tmp_path / "served/drones.yaml"
    serve = ["virtual-drones", f"--count={DRONES}", f"--port={free_ports(DRONES)}", f"--out={fleet.parent}"]
    with subprocess.Popen([sys.executable, "-m", "swarm_planner", *serve], stdout=subprocess.PIPE) as drones:
        try:
            drones.stdout.readline()
            # The same address, in a spelling that is not taken for virtual.
            fleet.write_text(fleet.read_text().replace("127.0.0.1", "127.1"))
            demo = launch("duration:=2", f"drones:={fleet}")
            demo.wait_for(lambda: demo.process.poll() is not None or "Type `fly`" in demo.output)
            assert not demo.heights()
            demo.process.stdin.write(b"fly\n")
            demo.process.stdin.flush()
            demo.wait_until_airborne()
            assert demo.process.wait(PATIENCE) == 0, demo.output
        finally:
            drones.terminate()


def test_ctrl_c_twice_lands_every_drone_before_launch_exits(launch):
    demo = launch("duration:=600")
    demo.wait_until_airborne()
    os.killpg(demo.process.pid, signal.SIGINT)
    demo.wait_for(lambda: "user interrupted" in demo.output)
    os.killpg(demo.process.pid, signal.SIGINT)
    assert demo.process.wait(PATIENCE) == 0, demo.output
    assert "escalating" not in demo.output
    demo.assert_flew_and_landed()


def test_the_drones_land_when_launch_is_terminated(launch):
    demo = launch("duration:=600")
    demo.wait_until_airborne()
    demo.process.terminate()
    demo.process.wait(PATIENCE)
    demo.wait_for(lambda: (demo.out / "flight.png").exists() and max(demo.heights("truth.csv")) < 0.05)
    demo.assert_flew_and_landed()


def test_a_bad_setting_is_one_line_and_starts_nothing(launch):
    demo = launch("planner:=zigzag")
    assert demo.process.wait(PATIENCE) == 1
    (error,) = (line for line in demo.output.splitlines() if "[INFO]" not in line)
    assert "zigzag" in error
    assert not demo.out.exists()
