import itertools
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba.core import event
from scipy.spatial.distance import cdist

from swarm_planner.coverage import metric
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.settings import CoverageSettings
from swarm_planner.coverage.tracker import ClusterTracker
from swarm_planner.coverage.transport import PotTransport
from swarm_planner.errors import InputError


def tracker(clusters, **options):
    return ClusterTracker(clusters, **{"cell_range": 1000, "capacity_ratio": 1.3, **options})


def ring(count, turn=0.0):
    angles = turn + np.arange(count) * 2 * np.pi / count
    return 4000 * np.column_stack([np.cos(angles), np.sin(angles)])


def crowds(centres, size=12, seed=0):
    return np.repeat(centres, size, axis=0) + np.random.default_rng(seed).normal(
        0, 150, (len(centres) * size, 2)
    )


def cost_of(users, centroids, ratio, name="leaky"):
    capacity = ratio * len(users) / len(centroids)
    return PotTransport().solve(gather(users), centroids, Cost(name, 1000), capacity).total_cost / len(users)


@given(
    seed=st.integers(0, 10**6),
    count=st.sampled_from([1, 2, 7, 30, 61, 300]),
    clusters=st.integers(1, 8),
    ratio=st.sampled_from([0.4, 1.0, 1.3, 5.0]),
    name=st.sampled_from(["range", "qos", "leaky"]),
    grid=st.sampled_from([1, 1000]),
)
def test_proposition_1_the_cost_never_rises(seed, count, clusters, ratio, name, grid):
    rng = np.random.default_rng(seed)
    users = np.round(rng.uniform(0, 5000, (count, 2)) / grid) * grid
    start = users[rng.integers(count, size=clusters)]
    subject = tracker(clusters, capacity_ratio=ratio, cost=name, centroids=start, iterations=6)
    first = subject.update(users)
    assert np.diff([cost_of(users, start, ratio, name), *first.history]).max() <= 1e-9
    assert first.cost == pytest.approx(cost_of(users, first.centroids, ratio, name))

    users = users + rng.normal(0, 200, users.shape)
    assert np.diff([*subject.update(users).history, *subject.update(users).history]).max() <= 1e-9


def test_a_cold_start_is_near_the_best_of_all_medoids():
    gaps = []
    for seed, ratio in enumerate([0.7, 1.0, 1.3] * 3):
        users = np.random.default_rng(seed).uniform(0, 3000, (9, 2))
        choices = itertools.combinations_with_replacement(users, 3)
        best = min(cost_of(users, np.array(choice), ratio) for choice in choices)
        gaps.append(tracker(3, capacity_ratio=ratio).update(users).cost / best - 1)
    assert min(gaps) >= -1e-9
    assert np.mean(gaps) < 0.03


@pytest.mark.parametrize(("count", "size"), [(4, 25), (8, 12), (8, 100)])
@pytest.mark.parametrize("ratio", [0.8, 1.0, 1.3])
def test_a_cold_start_gives_each_crowd_one_centroid(count, size, ratio):
    for seed in range(3):
        result = tracker(count, capacity_ratio=ratio, seed=seed).update(crowds(ring(count), size, seed))
        assert cdist(ring(count), result.centroids).min(axis=1).max() < 250


def test_a_cluster_keeps_its_row_while_crowds_circle_and_change_size():
    subject = tracker(8)
    rows = cdist(subject.update(crowds(ring(8))).centroids, ring(8)).argmin(axis=1)
    for step in range(1, 40):
        centres, size = ring(8, turn=step * 0.1), 8 + step % 5
        result = subject.update(crowds(centres, size, step))
        assert np.linalg.norm(result.centroids - centres[rows], axis=1).max() < 300
        assert rows[result.labels].tolist() == np.repeat(np.arange(8), size).tolist()


def test_users_beyond_the_fleets_capacity_go_to_the_virtual_uav():
    result = tracker(2, capacity_ratio=0.5).update(crowds(ring(2), size=10))
    assert np.bincount(result.labels + 1).tolist() == [10, 5, 5]


def test_labels_name_the_nearest_centroid_when_capacity_is_ample():
    users = crowds(ring(5))
    result = tracker(5, capacity_ratio=5).update(users)
    assert result.labels.tolist() == cdist(users, result.centroids).argmin(axis=1).tolist()


def test_the_result_does_not_depend_on_the_unit():
    users = np.random.default_rng(0).uniform(0, 8000, (60, 2))
    large, small = tracker(6).update(users), tracker(6, cell_range=1000 / 1024).update(users / 1024)
    assert small.centroids * 1024 == pytest.approx(large.centroids)
    assert small.cost == pytest.approx(large.cost)


def test_the_same_seed_gives_the_same_clusters():
    users = np.random.default_rng(0).uniform(0, 8000, (60, 2))
    first, second = (tracker(6, seed=3).update(users).centroids for _ in range(2))
    assert np.array_equal(first, second)


def test_without_users_the_centroids_stay():
    subject = tracker(4)
    before = subject.update(crowds(ring(4))).centroids
    kept = before.copy()
    before[:] = 0  # the caller's copy, not the tracker's
    after = subject.update(np.empty((0, 2)))
    assert np.array_equal(after.centroids, kept)
    assert (after.labels.shape, after.cost) == ((0,), 0)


def test_a_crowd_that_follows_no_users_and_then_one_is_clustered_afresh():
    subject = tracker(8)
    assert subject.update([]).centroids.shape == (8, 2)
    assert subject.update([[5, 5]]).centroids.tolist() == [[5, 5]] * 8
    assert cdist(ring(8), subject.update(crowds(ring(8))).centroids).min(axis=1).max() < 250


def test_coincident_users_cost_nothing():
    result = tracker(3).update(np.full((20, 2), 7.0))
    assert (result.cost, result.centroids.tolist()) == (0, [[7, 7]] * 3)


def test_memory_stays_far_below_a_matrix_of_users_by_users():
    users, subject = crowds(ring(1), size=4000), tracker(1, centroids=[[0, 0]], iterations=1)
    tracemalloc.start()
    try:
        subject.update(users)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 8 * len(users) ** 2 / 3


@pytest.mark.parametrize("ratio", [0.7, 1.3])
def test_both_solvers_track_the_same_clusters(ratio, monkeypatch):
    solves, solve = [], PotTransport.solve
    monkeypatch.setattr(PotTransport, "solve", lambda *arguments: solves.append(1) or solve(*arguments))
    fast, pot = (
        ClusterTracker.from_settings(CoverageSettings(capacity_ratio=ratio, solver=name), 6)
        for name in ("fast", "pot")
    )
    for step in range(5):
        users = crowds(ring(5, turn=step * 0.03), size=60 + step, seed=step)
        solves.clear()
        ours = fast.update(users)
        assert not solves
        theirs = pot.update(users)
        assert solves
        assert ours.history == pytest.approx(theirs.history, abs=1e-9)
        assert ours.centroids.tolist() == theirs.centroids.tolist()


@pytest.mark.parametrize("form", [np.asfortranarray, np.float32, np.int32, np.ndarray.tolist])
def test_no_kind_of_array_compiles_anything_once_a_tracker_is_made(form):
    users = form(crowds(ring(4), size=200))
    subject = tracker(4, cell_range=np.float32(1000), capacity_ratio=1, centroids=form(ring(4)))
    metric.warm_up()
    with event.install_recorder("numba:compiler_lock") as compilations:
        subject.update(users)
        subject.update(np.broadcast_to(users, (800, 2))[::2])
        metric.served_users(users, form(ring(4)), cell_range=1000, capacity=np.int64(3))
    assert not compilations.buffer


def test_settings_choose_the_number_of_clusters_when_they_name_one():
    for settings, expected in ((CoverageSettings(), 4), (CoverageSettings(clusters=2), 2)):
        assert len(ClusterTracker.from_settings(settings, 4, 0).update(ring(9)).centroids) == expected


@pytest.mark.parametrize(
    ("users", "message"),
    [
        ([[0, 0], [np.nan, 1]], r"users\[1\] is \[nan, 1.0\]"),
        ([[1e300, 0]], r"users\[0\]"),
        (np.zeros((4, 3)), r"shape \(4, 3\)"),
        ([[0, 0], [1]], "must be numbers"),
    ],
)
def test_bad_users_are_refused_and_change_nothing(users, message):
    subject = tracker(1, centroids=[[3, 4]])
    with pytest.raises(InputError, match=message):
        subject.update(users)
    assert subject.update([]).centroids.tolist() == [[3, 4]]


@pytest.mark.parametrize(
    "wrong",
    [
        {"clusters": 0},
        {"clusters": 2.5},
        {"cell_range": np.nan},
        {"cell_range": 1e-310},
        {"capacity_ratio": -1},
        {"cost": "square"},
        {"solver": "simplex"},
        {"iterations": 0},
        {"centroids": [[0, 0]]},
    ],
)
def test_bad_options_are_refused_by_name(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        tracker(**{"clusters": 2, **wrong})
