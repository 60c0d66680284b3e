import numpy as np
import pytest

from swarm_planner.study import planning
from swarm_planner.study.simulation import simulate

from .scenes import settings_of, standing, trace_of, wanderers

SEARCH = {"search__enabled": True, "coverage__range": 500, "fleet__size": 3}


@pytest.mark.parametrize("delay", [0, 30])
def test_the_planner_is_told_only_where_users_were_when_they_were_in_a_cell(monkeypatch, delay):
    told = []

    class Spy:
        def plan(self, observation):
            told.append(observation)
            return observation.uavs

    monkeypatch.setattr(planning, "make_planner", lambda mission: Spy())
    trace = wanderers(count=30, duration=500)
    run = simulate(trace, settings_of(study__report_delay=delay, **SEARCH))
    for seen in told:
        for place, user, age in zip(seen.users, seen.user_ids, seen.user_ages, strict=True):
            then = seen.time - age
            assert age >= delay
            np.testing.assert_allclose(place, trace.positions(np.array([then]))[0, user])
            assert np.hypot(*(run.tracks[round(then / 10)] - place).T).min() <= 500
    assert len(told[delay // 10].users) < 15 < len(told[-1].users)
    assert told[-1].user_ages.max() > 100


@pytest.mark.parametrize("planner", ["tsp", "binary", "adaptive"])
def test_a_user_who_has_not_been_found_cannot_sway_the_flight(planner):
    others = [[(0, x, y)] for x in (1000, 2000, 3000) for y in (1000, 3000)]
    settings = settings_of(ferry__planner=planner, **SEARCH)
    runs = [simulate(trace_of(*others, [(0, 0, y)], duration=900), settings) for y in (0, 4000)]
    first = min(np.argmax(run.playback.found[:, -1]) for run in runs)
    assert first > 5
    np.testing.assert_array_equal(runs[0].tracks[: first + 1], runs[1].tracks[: first + 1])


def test_the_figures_are_the_time_to_find_nine_in_ten_and_the_loss_against_full_knowledge():
    crowds = [(x + 10 * step, y) for x, y in ((100, 100), (3800, 200), (300, 3900)) for step in range(4)]
    trace, common = standing(*crowds, duration=5400), {"epoch": 20, "ferry__planner": "static", **SEARCH}
    common["search__revisit"] = 3600
    run = simulate(trace, settings_of(study__step=20, **common))
    informed = simulate(trace, settings_of(study__step=20, **common | {"search__enabled": False}))
    playback, late = run.playback, slice(180, -1)
    assert run.figures["found"] == 1
    assert run.figures["time_to_find_90_s"] == playback.times[np.argmax(playback.found.sum(axis=1) >= 11)] > 0
    lost = (informed.playback.coverage[late] - playback.coverage[late]).mean()
    assert run.figures["coverage_lost"] == pytest.approx(lost, abs=1e-6)
    assert lost > 0


def test_there_is_no_time_to_find_most_users_if_they_never_are():
    figures = simulate(wanderers(duration=30), settings_of(**SEARCH | {"coverage__range": 50})).figures
    assert figures["found"] < 0.9
    assert figures["time_to_find_90_s"] is figures["coverage_lost"] is None
