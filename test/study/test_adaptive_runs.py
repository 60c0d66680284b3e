import dataclasses

import numpy as np
import pytest

from swarm_planner.area import Area
from swarm_planner.ferry.adaptive.overdue import longest_wait
from swarm_planner.study.mail import Letter
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate

from .scenes import settings_of, standing, wanderers

SMALL = {"mobility__users": 40, "area": [0, 0, 5000, 5000], "fleet__size": 4, "duration": 10_000}
PAPER = {"ferry__rotation_interval": 600}


def figures(planner, **values):
    settings = settings_of(**SMALL | {"dtn__link": "ideal", "ferry__planner": planner} | values)
    return simulate(*load_scenario(None, settings), playback=False).figures


@pytest.mark.parametrize(
    "values",
    [
        {"mobility__model": "random-waypoint"},
        {"mobility__model": "slaw"},
        {"mobility__model": "random-waypoint", "study__position_noise": 30, "study__report_delay": 60},
    ],
)
def test_it_beats_both_rotations_on_all_four_metrics(values):
    ours = figures("adaptive", **values)
    for theirs in (figures(name, **PAPER, **values) for name in ("tsp", "binary")):
        assert ours["coverage"] > theirs["coverage"]
        assert ours["delivery_probability"] > theirs["delivery_probability"]
        assert ours["time_to_delivery_s"] < theirs["time_to_delivery_s"]
        assert ours["distance_km"] < theirs["distance_km"]


def test_priority_trades_coverage_and_distance_for_delay():
    runs = [figures("adaptive", ferry__priority=priority) for priority in (0, 0.5, 1)]
    for name, sign in (("coverage", -1), ("time_to_delivery_s", -1), ("distance_km", 1)):
        assert (sign * np.diff([run[name] for run in runs]) > 0).all(), name


def test_the_messages_have_no_bearing_on_where_it_flies():
    settings = settings_of(ferry__planner="adaptive", fleet__size=3)
    letters = [Letter(str(number), 5.0 * number, 0, 7, 1000) for number in range(100)]
    one, other = (simulate(wanderers(), settings, mail, playback=False) for mail in (None, letters))
    assert np.array_equal(one.tracks, other.tracks)


@pytest.mark.parametrize("uavs", [1, 5])
def test_even_with_coverage_first_a_far_hermit_is_visited_within_the_bound(uavs):
    area = Area(0, 0, 6000, 6000)
    hermits = np.array([(5900, 5900), (5900, 100), (100, 5900)])
    settings = settings_of(
        ferry__planner="adaptive",
        ferry__priority=0,
        fleet__size=uavs,
        coverage__capacity_ratio=0.5,
        dtn__message_interval=1000,
        epoch=20,
        study__step=20,
    )
    bound = longest_wait(settings.mission(area), 4, uavs)
    run = simulate(
        standing(*hermits, *[(100, 100)] * 60, duration=2.2 * bound, area=area), settings, playback=False
    )
    for hermit in hermits:
        # In range somewhere along a step, which need not be at its end.
        along = np.linspace(run.tracks[:-1], run.tracks[1:], 40)
        visits = run.timeline.times[1:][np.linalg.norm(along - hermit, axis=-1).min(axis=(0, 2)) <= 100]
        assert np.diff([0, *visits, 2.2 * bound]).max() <= bound


def test_a_mission_at_another_scale_is_flown_the_same():
    """Powers of two, so that no rounding differs."""
    trace, space, time = wanderers(duration=1500), 1 / 1024, 1 / 32
    paths = trace.waypoints._replace(
        times=trace.waypoints.times * time, points=trace.waypoints.points * space
    )
    model = dataclasses.replace(
        trace, waypoints=paths, duration=1500 * time, area=Area(*np.multiply(trace.area, space))
    )
    common = {"ferry__planner": "adaptive", "fleet__size": 3, "dtn__link": "ideal"}
    scaled = settings_of(
        **common,
        fleet__speed=20 * space / time,
        coverage__range=1000 * space,
        dtn__range=100 * space,
        epoch=10 * time,
    )
    outdoors, indoors = simulate(trace, settings_of(**common)), simulate(model, scaled)
    assert outdoors.figures["distance_km"] > 10
    assert indoors.tracks / space == pytest.approx(outdoors.tracks, abs=1e-3)
