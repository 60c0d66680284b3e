"""What a wheel holds, when built from the source archive as an installer builds it."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest

from swarm_planner.nodes.__main__ import NODES

ROOT = Path(__file__).resolve().parents[1]
NOT_SOURCE = shutil.ignore_patterns(
    ".*", "__pycache__", "*.egg-info", "build", "dist", "install", "log", "runs"
)


def build(kind, source, folder):
    """The build backend itself, which unlike an installer fetches nothing."""
    code = f"import sys; from setuptools import build_meta; build_meta.build_{kind}(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, folder], cwd=source, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    (built,) = folder.iterdir()
    return built


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packaging")
    source = shutil.copytree(ROOT, folder / "source", ignore=NOT_SOURCE)
    archive = build("sdist", source, folder / "sdist")
    subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
    unpacked = folder / archive.name.removesuffix(".tar.gz")
    with zipfile.ZipFile(build("wheel", unpacked, folder / "wheel")) as built:
        yield built


def prefix_files(wheel):
    return {
        each.filename.split(".data/data/")[1]: each
        for each in wheel.infolist()
        if ".data/data/" in each.filename
    }


def test_the_wheel_holds_every_file_of_the_package_and_no_other_code(wheel):
    files = (each for each in (ROOT / "swarm_planner").rglob("*") if each.is_file())
    expected = {str(each.relative_to(ROOT)) for each in files if "__pycache__" not in each.parts}
    assert {name for name in wheel.namelist() if not name.startswith("swarm_planner-")} == expected


def test_ros_finds_the_package_its_launch_file_and_its_settings(wheel):
    shared = [
        "package.xml",
        "launch/demo.launch.py",
        *(f"config/{each}" for each in os.listdir(ROOT / "config")),
    ]
    expected = {f"share/swarm_planner/{name}" for name in shared}
    assert expected | {"share/ament_index/resource_index/packages/swarm_planner"} <= set(prefix_files(wheel))


@pytest.mark.parametrize("node", sorted(set(NODES) - {"demo_director"}))
def test_ros2_run_finds_an_executable_for_the_node(wheel, node):
    entry = prefix_files(wheel)[f"lib/swarm_planner/{node}"]
    assert entry.external_attr >> 16 & 0o100
    assert f" node {node} " in wheel.read(entry).decode()


def test_the_wheel_and_package_xml_give_one_version(wheel):
    assert Path(wheel.filename).name.split("-")[1] == ElementTree.parse(ROOT / "package.xml").findtext(
        "version"
    )


def test_ros_from_pypi_is_only_an_extra(wheel):
    (metadata,) = (name for name in wheel.namelist() if name.endswith("/METADATA"))
    ros = [
        line for line in wheel.read(metadata).decode().splitlines() if line.startswith("Requires-Dist: ros-")
    ]
    assert ros
    assert all("extra ==" in line for line in ros)
