import csv

import numpy as np
import pytest

from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.ferry.planner import Observation
from swarm_planner.ferry.registry import make_planner
from swarm_planner.study.clusters import make_tracker
from swarm_planner.study.mail import Letter
from swarm_planner.study.replay.offline import OfflineReel
from swarm_planner.study.run import write_run
from swarm_planner.study.scenario import fit_settings, load_scenario, scenario_notes
from swarm_planner.study.simulation import simulate

from .scenes import AREA, settings_of, standing, trace_of, wanderers

PLANNERS = ["tsp", "binary", "adaptive"]
CORNERS = [(500, 500), (3500, 500), (500, 3500), (3500, 3500)]
# Ten minutes' endurance and one-minute swaps.
BRIEF = {"energy__enabled": True, "energy__capacity": 50, "energy__service_time": 60}


def crowds(places, duration):
    return standing(*((x + 10 * step, y) for x, y in places for step in range(5)), duration=duration)


def test_with_the_settings_off_a_run_is_the_bare_loop_of_tracker_planner_and_straight_flight():
    trace = wanderers(duration=400)
    dormant = {"energy__spares": 3, "energy__capacity": 1, "search__revisit": 5}
    run = simulate(trace, settings_of(fleet__size=4, **dormant))
    tracker, planner = make_tracker(run.settings), make_planner(run.settings.mission(AREA))
    uavs = run.tracks[0]
    for time, flown in zip(run.timeline.times, run.tracks, strict=True):
        np.testing.assert_allclose(flown, uavs, atol=1e-6)
        users = trace.positions(np.array([time]))[0]
        seen = {"users": users, "user_ids": np.arange(12), "centroids": tracker.update(users).centroids}
        ways = planner.plan(Observation(time=time, uavs=uavs, uav_ids=np.arange(4), **seen)) - uavs
        uavs = uavs + ways * (200 / np.maximum(np.hypot(*ways.T), 200))[:, None]
    assert run.figures == simulate(trace, settings_of(fleet__size=4)).figures
    assert run.batteries is None
    assert sum("no effect without" in note for note in scenario_notes(trace, run.settings)) == 2


@pytest.mark.parametrize("planner", PLANNERS)
def test_each_uav_stays_until_its_relief_has_come_and_departures_are_staggered(planner):
    settings = settings_of(fleet__size=3, ferry__planner=planner, energy__spares=4, **BRIEF)
    run = simulate(wanderers(duration=1500), settings, playback=False)
    on_post = run.batteries.duties == Duty.ON_POST
    leaving, coming = on_post[:-1] & ~on_post[1:], ~on_post[:-1] & on_post[1:]
    assert (on_post[1:].sum(axis=1) == 3).all()
    assert leaving.sum() == run.figures["reliefs"] >= 9
    assert run.figures["late_reliefs"] == 0
    for epoch, uav in np.argwhere(leaving):
        places = run.tracks[epoch + 1]
        assert np.hypot(*(places[coming[epoch]] - places[uav]).T).min() <= settings.dtn.range
    assert np.ptp(np.argwhere(leaving)[:3, 0]) >= 6, "all three took off together, and must not leave so"
    assert run.figures["lowest_charge"] >= 0.1


def test_a_battery_pays_for_hovering_and_cruising_at_their_own_rates():
    settings = settings_of(
        fleet__size=1, ferry__planner="static", energy__enabled=True, energy__cruise_power=900
    )
    run = simulate(standing((2000, 0), duration=300), settings)
    assert run.figures["distance_km"] == pytest.approx(2)
    assert run.figures["energy_wh"] == pytest.approx((100 * 900 + 200 * 300) / 3600)
    assert run.batteries.charge[-1, 0] == pytest.approx(1 - run.figures["energy_wh"] / 150)


def test_a_message_outlasts_the_uav_that_picked_it_up():
    # The router gives a copy to nobody once the source has left, so only hand-overs can move it on.
    source = [(0, 500, 2000), (200, 500, 2000)]
    addressee = [(1500, 500, 2000), (1700, 500, 2000)]
    trace = trace_of(source, addressee, duration=1700, stay=False)
    router = {"dtn__router": "spray-and-wait", "dtn__spray_copies": 2}
    settings = settings_of(fleet__size=1, ferry__planner="static", energy__spares=5, **BRIEF, **router)
    run = simulate(trace, settings, [Letter("m", 100.0, 0, 1, 1000)])
    carriers = np.flatnonzero(~np.isnan(run.playback.reached[0, 2:]))
    assert len(carriers) == run.figures["reliefs"] + 1 >= 4
    assert run.deliveries.delivered[0] == pytest.approx(1500, abs=15)


def test_a_fleet_that_cannot_last_is_refused_with_the_numbers_and_that_many_are_enough():
    trace, common = crowds(CORNERS, 4000), {"fleet__size": 4, "ferry__planner": "static", **BRIEF}
    # 540 s above the reserve, less 212 s of cruising at 1.1 times the power and 20 s of climbing.
    numbers = (
        "lasts 540 s .* 2,121 m .* 232 s out and back.* 287 s on post .* 5 spares and 1 pad, and it has 2 sp"
    )
    with pytest.raises(InputError, match=numbers):
        simulate(trace, settings_of(energy__spares=2, **common))
    short = settings_of(energy__spares=2, energy__allow_gaps=True, **common)
    assert "Posts will stand vacant" in scenario_notes(trace, fit_settings(trace, short))[0]
    figures = simulate(trace, short, playback=False).figures
    assert figures["coverage"] < 0.9
    assert figures["late_reliefs"] > 0
    assert figures["lowest_charge"] >= 0.1
    ample = settings_of(energy__spares=7, energy__pads=2, **common)
    assert scenario_notes(trace, fit_settings(trace, ample)) == []
    assert simulate(trace, ample, playback=False).figures["late_reliefs"] == 0


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (
            {"energy__spares": 30, "energy__pads": 1, "energy__service_time": 300},
            "5 pads, and it has 30 spares and 1 pad",
        ),
        ({"energy__depots": [90_000, 0]}, "leaves no time on post"),
        ({"energy__reserve": [0.1, 0.2]}, "energy.reserve has 2 figures: .* each of the 4 UAVs"),
        ({"energy__reserve": 1}, "energy.reserve"),
        ({"energy__depots": [{"position": [0, 0], "pad": 1}]}, "energy.depots"),
        ({"fleet__changes": [[10, 1], [10, 2]]}, "each time only once"),
    ],
)
def test_bad_equipment_is_refused_by_name(values, cause):
    with pytest.raises(InputError, match=cause):
        simulate(crowds(CORNERS, 4000), settings_of(fleet__size=4, **BRIEF | values))


def test_a_mission_shorter_than_a_battery_needs_no_spares():
    run = simulate(crowds(CORNERS, 600), settings_of(fleet__size=4, energy__enabled=True))
    assert (run.figures["reliefs"], run.figures["late_reliefs"]) == (0, 0)


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_fleet_that_shrinks_and_grows_moves_at_most_one_other_uav(planner):
    places = [*CORNERS, (2000, 2000)]
    ferry = {"ferry__planner": planner, "ferry__rotation_interval": 5000, "ferry__priority": 0}
    changes = [[1200, 4], [2000, 5]]
    settings = settings_of(fleet__size=5, fleet__changes=changes, coverage__range=400, **ferry)
    run = simulate(crowds(places, 2800), settings)
    settled = [slice(end - 25, end) for end in (120, 200, 280)]  # medians, as `adaptive` runs errands
    stations = np.array([np.median(run.tracks[steps, :4], axis=0) for steps in settled])
    assert ((np.linalg.norm(np.diff(stations, axis=0), axis=2) > 800).sum(axis=1) <= 1).all()
    assert [np.median(run.playback.coverage[steps]) for steps in settled] == pytest.approx([1, 0.8, 1])
    assert run.airborne[[119, 199, 279]].sum(axis=1).tolist() == [5, 4, 5]


@pytest.mark.parametrize("planner", PLANNERS)
def test_posts_open_and_close_under_batteries_and_a_search(planner):
    more = {"fleet__changes": [[400, 0], [700, 4], [1100, 2]], "energy__spares": 5, "search__enabled": True}
    run = simulate(
        wanderers(duration=1500), settings_of(fleet__size=3, ferry__planner=planner, **BRIEF, **more)
    )
    held = (run.batteries.duties == Duty.ON_POST).sum(axis=1)
    assert held[[39, 69, 109, 150]].tolist() == [3, 0, 4, 2]
    assert not run.airborne[69].any()
    assert not run.airborne[150, 7:].any(), "the two that were withdrawn stay down"


def test_the_folder_and_the_replay_show_batteries_depots_and_who_is_found(tmp_path):
    depots = [[1000, 1000], [5000, 2000]]
    more = {"energy__spares": 4, "energy__depots": depots, "search__enabled": True}
    run = simulate(crowds(CORNERS, 900), settings_of(fleet__size=2, **BRIEF, **more))
    write_run(tmp_path, run)
    with (tmp_path / "batteries.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["t"]) == 100]
    reel = OfflineReel(tmp_path, run.settings)
    frame = reel.frame(100)
    assert frame.charge == pytest.approx([float(row["charge"]) for row in rows], abs=1e-4)
    assert [drone.state.replace("_", "-") for drone in frame.drones] == [row["duty"] for row in rows]
    assert ((frame.scene.drones[:, 2] > 0) == (frame.charge < 1)).all()
    assert frame.depots.tolist() == depots
    assert reel.area.contains(frame.depots).all()
    assert 0 < reel.frame(20).known.sum() < reel.frame(900).known.sum() == 20


def test_sixteen_airframes_hold_ten_posts_on_a_reference_trace(reference_data):
    common = {"duration": 10_800, "ferry__rotation_interval": 600, "dtn__link": "ideal"}
    trace, free = load_scenario(reference_data / "traces/slaw-01.movements.gz", settings_of(**common))
    limited = settings_of(energy__enabled=True, energy__spares=6, energy__pads=4, **common)
    without, within = (simulate(trace, each, playback=False).figures for each in (free, limited))
    assert within["coverage"] >= without["coverage"] - 0.03
    assert within["time_to_delivery_s"] <= 1.15 * without["time_to_delivery_s"]
    assert within["posts_held"] > 0.99
