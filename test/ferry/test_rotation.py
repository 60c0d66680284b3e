import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from swarm_planner.errors import InputError
from swarm_planner.ferry.planner import Rotating

from .flying import CROSSING, Fleet, jumps_to_spread, scatter

both = pytest.mark.parametrize("planner", ["tsp", "binary"])


@pytest.mark.parametrize(("uavs", "clusters"), [(5, 5), (3, 6), (5, 2), (6, 3)])
def test_uavs_start_on_the_even_matching_of_least_total_distance(uavs, clusters):
    fleet = Fleet("binary", scatter(clusters), scatter(uavs, seed=1))
    distances = cdist(fleet.uavs, fleet.centroids)
    best = min(
        distances[range(uavs), choice].sum()
        for choice in itertools.product(range(clusters), repeat=uavs)
        if np.ptp(np.bincount(choice, minlength=clusters)) <= 1
    )
    assert distances[range(uavs), fleet.plan(0).clusters].sum() == pytest.approx(best)


@pytest.mark.parametrize(("planner", "clusters"), [("static", 4), ("tsp", 1), ("binary", 1)])
def test_static_planners_and_lone_clusters_track_but_never_rotate(planner, clusters):
    fleet = Fleet(planner, scatter(clusters))
    for time in range(0, 6000, 300):
        fleet.centroids = fleet.centroids + 10
        assert fleet.plan(time).count == 0
        assert np.array_equal(fleet.goals, fleet.centroids)
    assert isinstance(fleet.planner, Rotating)


@pytest.mark.parametrize(
    ("planner", "clusters", "jumps"),
    [("binary", 2, [1]), ("binary", 4, [2, 1]), ("binary", 10, [8, 4, 2, 1]), ("tsp", 4, [1, 1, 1])],
)
def test_rounds_repeat_the_papers_jumps(planner, clusters, jumps):
    fleet = Fleet(planner, scatter(clusters))
    rotations = [fleet.plan(60 * count) for count in range(2 * len(jumps) + 1)]
    assert [rotation.jump for rotation in rotations] == [0, *jumps, *jumps]
    assert {rotation.jumps_per_round for rotation in rotations} == {len(jumps)}


@pytest.mark.parametrize("clusters", [*range(2, 19), 33])
def test_one_binary_round_links_all_clusters_with_a_uav_in_each(clusters):
    length = int(np.ceil(np.log2(clusters)))
    visits = Fleet("binary", scatter(clusters)).visits(length)
    assert jumps_to_spread(visits, clusters) == length
    assert (np.sort(visits) == np.arange(clusters)).all()


@both
@pytest.mark.parametrize(("uavs", "clusters"), [(1, 2), (1, 3), (1, 7), (2, 4), (3, 7), (7, 8), (7, 3)])
def test_any_fleet_links_all_clusters_in_two_rounds_though_the_order_keeps_changing(planner, uavs, clusters):
    fleet = Fleet(planner, scatter(clusters), scatter(uavs, seed=1))
    visits = []
    for count in range(5 * clusters):
        fleet.centroids = scatter(clusters, seed=count)
        visits.append(fleet.plan(60 * count).clusters)
        assert np.ptp(np.bincount(visits[-1], minlength=clusters)) <= 1
    longest_round = clusters - 1 + (planner == "binary") * np.ceil(np.log2(clusters))
    assert jumps_to_spread(np.array(visits), clusters) <= 2 * longest_round


@both
def test_the_order_is_solved_for_each_round_and_only_a_rotation_moves_a_uav(planner):
    square = np.array([[0, 0], [1000, 0], [1000, 1000], [0, 1000]], float)
    fleet = Fleet(planner, square)
    length = fleet.plan(0).jumps_per_round
    for round_, rows in enumerate([[0, 2, 1, 3], [0, 1, 3, 2], [0, 1, 2, 3]]):
        before = fleet.plan(60 * round_ * length).clusters
        fleet.centroids = square[rows] * [1, 3]
        assert np.array_equal(fleet.plan(fleet.time + 30).clusters, before)
        goals = [fleet.goals]
        for count in range(1, length + 1):
            fleet.plan(60 * (round_ * length + count))
            goals.append(fleet.goals)
        flown = np.linalg.norm(np.diff(goals, axis=0), axis=2).sum()
        # Binary jumping does best to cross the short sides twice, and the others once.
        assert flown == pytest.approx(3 * 8000 if planner == "tsp" else 4000 + 6000 + 2 * np.hypot(1e3, 3e3))


def test_fixed_timing_keeps_its_beat_under_uneven_calls():
    fleet = Fleet("binary", scatter(4))
    for time in 1000 + np.cumsum([0, *np.random.default_rng(0).uniform(0.1, 25, 200)]):
        assert fleet.plan(time).count == (time - 1000) // 60


def test_a_long_gap_brings_one_rotation_and_a_restarted_clock_does_not_stall():
    fleet = Fleet("binary", scatter(4))
    times = [0, 599, 600, 658, 659, 0, 59, 60]
    assert [fleet.plan(time).count for time in times] == [0, 1, 1, 1, 2, 2, 2, 3]


def test_dwell_counts_from_when_the_last_uav_was_measured_to_arrive():
    fleet = Fleet("binary", [[0, 0], [3000, 0]], [[0, 0], [2000, 0]], timing="dwell", arrival_radius=50)
    assert not fleet.plan(0).arrived
    fleet.uavs = np.array([[500.0, 0], [2949, 0]])  # the first has been there, and has drifted
    assert not fleet.plan(100).arrived
    fleet.uavs[1] = [2951, 0]
    assert fleet.plan(200).arrived
    assert fleet.plan(259).count == 0
    rotation = fleet.plan(260)
    assert (rotation.count, rotation.arrived) == (1, False)


@pytest.mark.parametrize(("timeout", "wait"), [(100, 100), (None, 2 * CROSSING)])
def test_a_stuck_uav_delays_a_rotation_only_until_the_timeout(timeout, wait):
    fleet = Fleet("tsp", scatter(2), [[-900, 0], [0, -900]], timing="dwell", arrival_timeout=timeout)
    assert [fleet.plan(time).count for time in (0, wait + 59, wait + 60)] == [0, 0, 1]


@both
def test_uavs_keep_their_clusters_as_others_leave_join_and_change_rows(planner):
    fleet = Fleet(planner, scatter(6))
    before = fleet.visits(1)[-1]
    fleet.ids, fleet.uavs = np.array([5, 3, 1, 0, 4]), scatter(5, seed=1)
    assert np.array_equal(fleet.plan(70).clusters, before[fleet.ids])
    fleet.ids, fleet.uavs = np.array([99, 0, 1, 3, 4, 5]), scatter(6, seed=2)
    assert np.array_equal(fleet.plan(80).clusters, before[[2, 0, 1, 3, 4, 5]])


def test_a_spare_uav_fills_the_cluster_that_lost_its_own():
    fleet = Fleet("static", scatter(3), scatter(3)[[0, 1, 2, 2]])
    assert fleet.plan(0).clusters.tolist() == [0, 1, 2, 2]
    fleet.ids, fleet.uavs = fleet.ids[1:], fleet.uavs[1:]
    assert fleet.plan(10).clusters.tolist() in ([1, 0, 2], [1, 2, 0])


@both
def test_a_cluster_that_goes_and_returns_in_mid_round_disturbs_one_uav(planner):
    fleet = Fleet(planner, scatter(6))
    fleet.visits(1)
    for time, centroids in ((70, np.delete(scatter(6), 2, axis=0)), (80, scatter(6))):
        before, fleet.centroids = fleet.goals, centroids
        fleet.plan(time)
        assert (fleet.goals != before).any(axis=1).sum() == 1
    visits = np.array([fleet.plan(time).clusters for time in range(90, 420, 60)])
    assert jumps_to_spread(visits, 6) == fleet.planner.rotation.jumps_per_round


@both
def test_coincident_centroids_do_not_stall_a_rotation(planner):
    fleet = Fleet(planner, np.ones((5, 2)), timing="dwell")
    assert [fleet.fly(10).count for _ in range(30)][-1] == 4


def test_uavs_hold_until_there_are_centroids_and_none_need_no_goals():
    fleet = Fleet("binary", np.empty((0, 2)), scatter(3))
    assert fleet.plan(0) is None
    assert np.array_equal(fleet.goals, fleet.uavs)
    fleet.centroids, fleet.uavs, fleet.ids = scatter(3), np.empty((0, 2)), np.arange(0)
    assert fleet.plan(10) is None
    assert fleet.goals.shape == (0, 2)


def test_the_same_seed_gives_the_same_rotations():
    first, second, other = (Fleet("binary", scatter(12), seed=seed).visits(9) for seed in (1, 1, 2))
    assert np.array_equal(first, second)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("ids", np.array([1, 1]), "id of its own"),
        ("uavs", np.full((2, 2), np.nan), r"uavs\[0\]"),
        ("centroids", np.zeros((2, 3)), "centroids has shape"),
        ("time", np.nan, "time is nan"),
    ],
)
def test_a_bad_observation_is_refused(field, value, message):
    fleet = Fleet("binary", scatter(2))
    setattr(fleet, field, value)
    with pytest.raises(InputError, match=message):
        fleet.fly(10)
