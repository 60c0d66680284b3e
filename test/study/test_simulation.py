import numpy as np
import pytest

from swarm_planner.errors import InputError
from swarm_planner.ferry import registry
from swarm_planner.study import mail
from swarm_planner.study.mail import Letter
from swarm_planner.study.scenario import fit_settings, scenario_notes
from swarm_planner.study.simulation import simulate

from .scenes import AREA, settings_of, standing, trace_of, wanderers

FLYING = [name for name in registry.PLANNERS if name != "none"]


@pytest.fixture
def spied(monkeypatch):
    """Runs with a planner that sends every UAV to `goal(observation)`. Also returns what it was told."""

    def run(trace, goal=lambda observation: observation.uavs, messages=None, **values):
        told = []

        class Spy:
            needs_centroids = False

            def __init__(self, mission):
                pass

            def plan(self, observation):
                told.append(observation)
                return np.broadcast_to(goal(observation), observation.uavs.shape)

        monkeypatch.setattr(registry, "planner_class", lambda name: Spy)
        return simulate(trace, settings_of(ferry__planner="own:Spy", **values), messages), told

    return run


@pytest.mark.parametrize("planner", FLYING)
def test_no_uav_exceeds_its_speed_and_the_distance_is_what_was_flown(planner):
    settings = settings_of(ferry__planner=planner, fleet__size=4, fleet__speed=7, epoch=25, duration=333)
    run = simulate(wanderers(), settings)
    steps = np.linalg.norm(np.diff(run.tracks, axis=0), axis=2)
    assert (steps / np.diff(run.timeline.times)[:, None]).max() == pytest.approx(7, abs=1e-9)
    assert run.figures["distance_km"] == pytest.approx(steps.sum() / 1000)
    assert AREA.contains(run.tracks).all()


def test_a_planner_cannot_move_a_uav_by_writing_to_it_or_send_it_out_of_the_area(spied):
    def cheat(observation):
        observation.uavs[:] = 0
        return 1e12, -1e12

    run, _ = spied(wanderers(), cheat)
    assert np.linalg.norm(np.diff(run.tracks, axis=0), axis=2).max() <= 200 + 1e-9
    assert (run.tracks[-1] == (4000, 0)).all()


@pytest.mark.parametrize("planner", FLYING)
def test_no_planner_sees_the_future(planner):
    settings = settings_of(ferry__planner=planner, fleet__size=3)
    one, other = (simulate(wanderers(turn_at=turn), settings, playback=False) for turn in (None, 300))
    # The goals set at 300 s are flown until 310 s.
    assert np.array_equal(one.tracks[:32], other.tracks[:32])
    assert np.array_equal(one.tracks, other.tracks) == (planner in ("circular", "random-waypoint"))


@pytest.mark.parametrize("delay", [0, 30])
def test_a_planner_is_told_the_users_and_their_contacts_no_sooner_than_they_report(spied, delay):
    trace = trace_of([(0, 0, 0)], [(0, -1000, 0), (400, 1000, 0)], area=AREA._replace(x_min=3000))
    _, told = spied(trace, study__report_delay=delay, fleet__size=1)
    for observation in told:
        then = observation.time - delay
        assert np.array_equal(observation.users, trace.positions(then)[0] if then >= 0 else np.empty((0, 2)))
        assert (observation.contacts.end <= then).all()
    spells = np.concatenate([np.column_stack((each.contacts.start, each.contacts.end)) for each in told])
    assert (spells.min(), spells.max(), np.diff(spells).sum()) == pytest.approx((180, 220, 40))


def test_noise_is_in_the_reports_and_not_in_the_measurement(spied):
    trace = standing(*[(2000, 2000)] * 20)
    (exact, _), (noisy, told) = spied(trace), spied(trace, study__position_noise=50)
    assert np.std([observation.users for observation in told]) == pytest.approx(50, rel=0.1)
    assert noisy.figures == exact.figures


def test_a_ferry_delivers_when_its_flight_says(spied):
    def shuttle(observation):
        return (0, 0) if observation.time < 300 else (2000, 0)

    letters = [Letter("there", 250, 0, 1, 1000), Letter("back", 250, 1, 0, 1000)]
    run, _ = spied(standing((0, 0), (2000, 0)), shuttle, letters, fleet__size=1, dtn__link="ideal")
    assert run.deliveries.delivered.tolist() == pytest.approx([300 + 1900 / 20, np.nan], nan_ok=True)
    assert (run.figures["delivery_probability"], run.figures["time_to_delivery_s"]) == (0.5, 145)
    assert run.playback.reached[0].tolist() == [250, 395, 250]


def test_delays_are_summed_up_over_the_delivered_messages():
    trace = trace_of([(0, 0, 0)], [(0, 1100, 0), (1100, 0, 0)], duration=1010)
    run = simulate(trace, settings_of(ferry__planner="none", dtn__link="ideal"))
    figures = [
        run.figures[key] for key in ("time_to_delivery_s", "median_delay_s", "p95_delay_s", "messages")
    ]
    assert figures == pytest.approx([500, 500, 950, 101])  # the delays are 1000, 990, ..., 0
    assert (run.figures["coverage"], run.figures["distance_km"], run.tracks.shape[1]) == (0, 0, 0)


SPOT = AREA._replace(x_max=1, y_max=1)  # so small that the UAVs start where they stay


def test_coverage_counts_range_and_the_worst_served(spied):
    leaves = [(0, 0, 0), (149, 0, 0), (150, 2000, 0)]
    run, _ = spied(trace_of(*[[(0, 0, 0)]] * 19, leaves, area=SPOT))
    assert run.figures["coverage"] == pytest.approx(1 - 0.75 / 20)
    assert run.figures["worst_served_coverage"] == pytest.approx(0.25)


def test_a_full_cell_turns_away_different_users_each_time(spied):
    run, _ = spied(standing(*[(0, 0)] * 20, area=SPOT, duration=2000), coverage__capacity_ratio=0.5)
    assert run.figures["coverage"] == pytest.approx(0.5)
    assert 0.35 < run.figures["worst_served_coverage"] < 0.5


def test_an_absent_user_needs_no_coverage_and_makes_no_contacts(spied):
    here, far = [(0, 0, 0), (600, 0, 0)], [(300, 3000, 0), (600, 3000, 0)]
    late = [(400, 50, 0), (600, 50, 0)]
    trace = trace_of(here, far, late, area=SPOT, stay=False)
    run, told = spied(trace, messages=[Letter("m", 0, 0, 2, 1)], dtn__link="ideal")
    assert run.figures["coverage"] == pytest.approx((300 + 100 / 2 + 200 * 2 / 3) / 600)
    assert run.deliveries.delivered.tolist() == [400]
    assert [told[step].user_ids.tolist() for step in (29, 30, 40)] == [[0], [0, 1], [0, 1, 2]]


@pytest.mark.parametrize("planner", FLYING)
def test_a_run_goes_on_through_spells_with_nobody_or_one_user(planner):
    trace = trace_of([(100, 9, 9), (200, 9, 9)], [(300, 90, 9), (400, 9, 9)], stay=False)
    run = simulate(trace, settings_of(ferry__planner=planner, fleet__size=3))
    assert (run.figures["messages"], run.figures["delivery_probability"]) == (0, None)
    assert np.isfinite(run.tracks).all()
    assert np.isnan(run.playback.coverage[[0, 25, -1]]).all()


def test_planners_are_compared_on_the_same_starts_and_messages():
    tsp, circular = (simulate(wanderers(), settings_of(ferry__planner=name)) for name in ("tsp", "circular"))
    assert tsp.letters == circular.letters
    assert np.array_equal(tsp.tracks[0], circular.tracks[0])


@pytest.mark.parametrize("planner", [name for name in registry.IGNORE_CONTACTS if name != "none"])
def test_the_shortcuts_change_no_result(planner, monkeypatch):
    settings = settings_of(ferry__planner=planner, fleet__size=3, dtn__range=400, dtn__buffer=200_000)
    monkeypatch.setattr(mail, "_BACKLOG", 200)
    quick = simulate(wanderers(), settings, playback=False)
    monkeypatch.setattr("swarm_planner.study.simulation.IGNORE_CONTACTS", ())
    full = simulate(wanderers(), settings)
    assert quick.figures == full.figures
    assert quick.figures["delivered"] > 10
    assert np.array_equal(quick.deliveries.delivered, full.deliveries.delivered, equal_nan=True)


def test_duration_and_area_come_from_the_trace_unless_set():
    trace = wanderers()
    fitted = fit_settings(trace, settings_of())
    assert (fitted.duration, fitted.area, scenario_notes(trace, fitted)) == (600, AREA, [])
    chosen = fit_settings(trace, settings_of(duration=43_200, area=[-9, -9, -1, -1]))
    ends, apart = scenario_notes(trace, chosen)
    assert "ends at 600 s" in ends
    assert "does not touch" in apart


@pytest.mark.parametrize(
    ("values", "limit"),
    [({"duration": 1e12}, "5,000,000 steps"), ({"dtn__message_interval": 1e-6}, "10,000,000 messages")],
)
def test_an_endless_run_is_refused_at_once(values, limit):
    with pytest.raises(InputError, match=f"limit of {limit}"):
        simulate(wanderers(), settings_of(**values))


def test_two_fleets_of_twice_the_capacity_never_drop_a_user():
    trace = standing(*[(x, y) for x in (200, 3800) for y in (200, 3800)] * 5, duration=2500)
    common = {"ferry__planner": "tsp", "fleet__size": 8, "coverage__capacity_ratio": 2}
    in_turns = simulate(trace, settings_of(ferry__alternate=True, **common))
    together = simulate(trace, settings_of(coverage__clusters=4, ferry__timing="dwell", **common))
    settled = in_turns.playback.times > 300
    assert in_turns.playback.coverage[settled].min() == pytest.approx(1)
    assert together.playback.coverage[settled].min() == 0
    assert in_turns.figures["delivery_probability"] > 0.6
