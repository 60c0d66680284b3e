"""A user's planner in its real process, behaving badly."""

import contextlib

import numpy as np
import pytest

from swarm_planner.errors import InputError
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes import plan_keeper
from swarm_planner.nodes.plan_keeper import PlanKeeper
from swarm_planner.nodes.setup import load_setup

PLANNER = """
import os, re

class Moody:
    needs_centroids = False

    def __init__(self, mission):
        pass

    def plan(self, observation):
        if observation.time == 1:
            raise KeyError("oops")
        if observation.time == 2:
            re.match("(a*)*b", "a" * 99)  # hangs, and keeps the interpreter's lock
        if observation.time == 3:
            os._exit(9)
        return observation.uavs + [observation.time, 0]

class Stillborn:
    def __init__(self, mission):
        raise ValueError("no model")
"""
SETUP = load_setup(None, None)


def situation(time):
    nobody = np.empty((0, 2))
    return Situation(
        time=time,
        swarm=SwarmState.at(SETUP.starts),
        on_duty=np.ones(4, bool),
        centroids=nobody,
        users=nobody,
        user_ids=np.empty(0, int),
    )


@pytest.fixture
def file(tmp_path):
    (tmp_path / "mine.py").write_text(PLANNER)
    return tmp_path / "mine.py"


def test_the_last_plan_stands_while_a_planner_raises_hangs_or_dies(file, eventually, monkeypatch):
    monkeypatch.setattr(plan_keeper, "GRACE", 1e9)
    monkeypatch.setattr(plan_keeper, "SLOW", 0.1)

    def shift():
        return keeper.plan and round(1000 * (keeper.plan.goals[0, 0] - SETUP.starts[0, 0]))

    def plan_at(time):
        eventually(lambda: (keeper.collect(), shift() == time or keeper.ask(situation(time)))[1], "a plan")

    with contextlib.closing(PlanKeeper(SETUP, f"{file}:Moody")) as keeper:
        plan_at(10)
        assert not keeper.needs_centroids

        keeper.ask(situation(1))
        eventually(lambda: f"KeyError: 'oops' ({file}, line 12)" in keeper.collect(), "the error")
        assert shift() == 10
        with monkeypatch.context() as patch:
            patch.setattr(plan_keeper, "GRACE", 0.0)
            assert keeper.plan is None  # so the drones hold
        plan_at(20)
        assert not keeper.trouble

        keeper.ask(situation(2))
        eventually(lambda: "has been at one plan" in keeper.collect(), "a warning")
        with monkeypatch.context() as patch:
            patch.setattr(plan_keeper, "HUNG", 0.1)
            assert "gave no plan" in keeper.collect()
        assert shift() == 20
        plan_at(30)

        keeper.change(f"{file}:Stillborn")
        eventually(lambda: "no model" in keeper.collect(), "the refusal")
        assert keeper.wanted == keeper.name == f"{file}:Moody"

        keeper.ask(situation(3))
        eventually(lambda: "died (status 9)" in keeper.collect(), "its death")
        assert shift() == 30


def test_a_planner_that_cannot_be_made_is_bad_input(file, eventually):
    keeper = PlanKeeper(SETUP, f"{file}:Stillborn")
    with contextlib.closing(keeper), pytest.raises(InputError, match="ValueError: no model"):
        eventually(keeper.collect, "the error")
