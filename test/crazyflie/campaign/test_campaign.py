"""A sample of the campaign, and proof that its umpire can tell when a failsafe is missing."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

from swarm_planner.cli.main import app
from swarm_planner.crazyflie.campaign.mission import fly_mission
from swarm_planner.crazyflie.campaign.plan import draw_plan
from swarm_planner.crazyflie.virtual import faults as f
from swarm_planner.errors import InputError, RunError
from swarm_planner.flight import guidance, hazards
from swarm_planner.flight.landing import Landing
from swarm_planner.flight.settings import FlightSettings

FLIGHT = FlightSettings()


def campaign(folder, *arguments):
    return CliRunner().invoke(app, ["campaign", "--out", str(folder), *arguments])


def fly(*faults, flight=FLIGHT):
    """Three drones that start and work along a wall."""
    places = np.array([[1.7, -1, 0], [1.7, 0, 0], [1.7, 1, 0]])
    calm = {
        "relief_at": None,
        "second_flight": False,
        "ground_faults": (),
        "speed": 0.6,
        "radios": [[0, 1, 2]],
    }
    plan = replace(draw_plan(0, FLIGHT), starts=places, posts=places[:, :2], faults=faults, **calm)
    return fly_mission(plan, flight, 0.002)


def test_a_sample_of_the_campaign_passes(tmp_path):
    result = campaign(tmp_path, "--missions", "60")
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (result.exit_code, summary["failed"]) == (0, [])
    assert summary["closest_approach_m"] >= FLIGHT.separation
    assert f"{summary['closest_approach_m']:.3f}" in result.output
    assert len(summary["faults"]) == 15
    assert summary["distance_km"] > 0.5
    assert min(summary[name] for name in ("second_flights", "spares_launched", "pad_landings")) >= 5


def test_a_seed_gives_the_same_mission_every_time():
    one, other = (fly_mission(draw_plan(7, FLIGHT), FLIGHT, 0.002) for _ in range(2))
    assert replace(one, plan=None) == replace(other, plan=None)


def test_without_the_filter_and_the_field_the_campaign_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(guidance, "safe_step", lambda wish, *_: wish)
    monkeypatch.setattr(
        guidance, "field_velocity", lambda goal, claims, _, me, *__: 0.4 * (goal - claims[me, 2])
    )
    result = campaign(tmp_path, "--missions", "3", "--seed", "1")
    assert isinstance(result.exception, RunError)
    assert "failed: collisions" in result.output
    assert json.loads((tmp_path / "summary.json").read_text())["failed"][0]["faults"]


def test_an_unanswered_jump_is_an_exit():
    jump = f.Jump(drone="cf1", at=1, offset=(-1, 0, 0))
    assert fly(jump).failures == []
    assert "exits" in fly(jump, flight=FlightSettings(jump_limit=9)).failures


def test_an_unheeded_battery_is_a_fall_that_was_not_forced(monkeypatch):
    low = f.LowBattery(drone="cf1", at=1, charge=0.035)
    assert fly(low).failures == []
    monkeypatch.setattr(hazards, "LOW_BATTERY_TIME", 1000)
    assert fly(low).failures == ["unforced_falls"]


def test_a_landing_that_is_never_sent_leaves_drones_in_the_air(monkeypatch):
    monkeypatch.setattr(Landing, "command", lambda *_: None)
    assert fly().counts["left_in_the_air"] == 3


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("flight.arena=[0, 0, 1, 1]", "Widen flight.arena"),
        ("virtual.faults=[{kind: tumble}]", "its own faults"),
    ],
)
def test_settings_that_do_not_suit_are_refused_before_anything_is_written(tmp_path, setting, words):
    error = campaign(tmp_path / "out", "--set", setting).exception
    assert isinstance(error, InputError)
    assert words in str(error)
    assert not (tmp_path / "out").exists()
