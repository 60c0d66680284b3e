"""What the demo would start. Nothing is started here."""

import importlib.util

import pytest

from swarm_planner.configure import parse_assignment
from swarm_planner.errors import InputError
from swarm_planner.nodes.description import describe_demo
from swarm_planner.nodes.discovery import CHOICE
from swarm_planner.nodes.setup import load_setup


@pytest.fixture
def describe(tmp_path, free_ports):
    def describe(*overrides):
        assignments = map(parse_assignment, (f"virtual.port={free_ports(4)}", *overrides))
        return describe_demo(load_setup(None, None, assignments), None, tmp_path / "run")

    return describe


@pytest.mark.parametrize(("chosen", "expected"), [("", "LOCALHOST"), ("subnet", "SUBNET")])
def test_dds_leaves_this_computer_only_when_asked_even_where_ros_is_sourced(
    describe, monkeypatch, chosen, expected
):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET")
    monkeypatch.setenv(CHOICE, chosen)
    assert describe().environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == expected


def test_a_misspelt_range_is_refused_before_a_folder_is_made(describe, monkeypatch, tmp_path):
    monkeypatch.setenv(CHOICE, "lan")
    with pytest.raises(InputError, match="'lan'"):
        describe()
    assert not (tmp_path / "run").exists()


def test_the_view_and_the_recorder_are_started_again_but_never_end_a_flight(describe):
    pytest.importorskip("viser")
    spare = {each.name: each.restarts for each in describe().processes if not each.essential}
    assert spare == {"recorder": 5, "view": 5}


def test_without_viser_the_demo_flies_and_says_how_to_get_the_view(describe, monkeypatch):
    find = importlib.util.find_spec
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None if name == "viser" else find(name))
    description = describe()
    assert "view" not in [each.name for each in description.processes]
    assert "pip install viser" in description.notes[0]
