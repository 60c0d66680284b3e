import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarm_planner.coverage import fast_transport
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import TILE, gather
from swarm_planner.coverage.fast_transport import FastTransport
from swarm_planner.coverage.transport import PotTransport

costs = st.sampled_from([Cost(name, 1.0) for name in ("range", "qos", "leaky")])
ratios = st.sampled_from([0.01, 0.6, 1 - 1e-7, 1, 1 + 1e-7, math.pi / 3, 1.3, 50])
grid_points = st.tuples(st.integers(0, 5), st.integers(0, 5))


@pytest.fixture(autouse=True, scope="module")
def _no_help_from_pot():
    def refuse():
        raise AssertionError("the fast solver gave up")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(fast_transport, "PotTransport", refuse)
        yield


def assert_optimal(solver, users, centroids, cost, ratio):
    crowd, capacity = gather(users), ratio * len(users) / len(centroids)
    plan = solver.solve(crowd, centroids, cost, capacity)
    assert plan.total_cost == pytest.approx(
        PotTransport().solve(crowd, centroids, cost, capacity).total_cost, abs=1e-9, rel=0
    )
    assert plan.costs == pytest.approx(cost.between(users, centroids)[plan.users, plan.clusters], abs=1e-12)
    assert plan.parts.sum() == pytest.approx(min(ratio, 1) * len(users), abs=1e-9, rel=0)
    assert plan.parts.min() > 0
    assert np.bincount(plan.users, plan.parts).max() <= 1 + 1e-9
    assert np.bincount(plan.clusters, plan.parts).max() <= capacity + 1e-9
    assert (np.diff(plan.clusters) >= 0).all()
    assert len(np.unique(plan.users * len(centroids) + plan.clusters)) == len(plan.users)


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(
            st.lists(grid_points, min_size=1, max_size=20),
            st.lists(grid_points, min_size=3, max_size=4),
            costs,
            ratios,
        ),
        min_size=1,
        max_size=4,
    )
)
def test_what_was_solved_before_has_no_bearing_on_the_cost(problems):
    solver = FastTransport()
    for users, centroids, cost, ratio in problems:
        assert_optimal(solver, np.array(users) / 2, np.array(centroids) / 2, cost, ratio)


@settings(max_examples=100)
@given(
    seed=st.integers(0, 10**6),
    count=st.sampled_from([3, 40, 130, 500]),
    clusters=st.sampled_from([1, 2, 5, 13, 40]),
    grid=st.sampled_from([1e-9, 0.25, 1]),
    side=st.sampled_from([1, 4, 15]),
    cost=costs,
    ratio=ratios,
)
def test_the_cost_is_pots_while_users_move_join_and_leave(seed, count, clusters, grid, side, cost, ratio):
    rng, solver = np.random.default_rng(seed), FastTransport()
    users = rng.uniform(0, side, (4, 2))[rng.integers(4, size=count)] + rng.normal(0, 0.5, (count, 2))
    centroids = rng.uniform(0, side, (clusters, 2))
    for step in range(4):
        # A coarse grid makes ties and coincident points common.
        assert_optimal(solver, np.round(users / grid) * grid, np.round(centroids / grid) * grid, cost, ratio)
        users, centroids = (points + rng.normal(0, 0.1, points.shape) for points in (users, centroids))
        if step:
            joining = rng.uniform(0, side, (rng.integers(1, count // 4 + 2), 2))
            users = np.vstack([joining, users[rng.random(len(users)) < 0.9]])


@pytest.mark.parametrize("ratio", [0.7, 1, 1.3])
def test_thousands_of_users_far_from_most_clusters_are_shared_out_exactly(ratio):
    rng = np.random.default_rng(0)
    users, centroids = rng.normal(0, 1, (2003, 2)), rng.uniform(-9, 9, (17, 2))
    assert_optimal(FastTransport(), users, centroids, Cost("leaky", 1.0), ratio)


def test_one_user_is_split_among_hundreds_of_clusters():
    centroids = np.random.default_rng(0).uniform(-2, 2, (300, 2))
    assert_optimal(FastTransport(), np.zeros((1, 2)), centroids, Cost("leaky", 1.0), 1.1)


def heaps(seed, blur):
    """Three problems in which users and centroids stand on a few spots."""
    rng = np.random.default_rng(seed)
    spots, count, clusters = rng.uniform(0, 2.5, (rng.integers(1, 20), 2)), *rng.integers(2, (90, 30))
    for _ in range(3):
        users = rng.choice(spots, count) + rng.normal(0, blur, (count, 2))
        yield users, rng.choice(users, clusters)


@settings(max_examples=100)
@given(st.integers(0, 10**6), st.sampled_from([0, 1e-15, 1e-8]), costs, st.sampled_from([0.6, 1, 1.3]))
def test_heaps_of_users_under_fractional_capacity_are_shared_out_exactly(seed, blur, cost, ratio):
    solver = FastTransport()
    for users, centroids in heaps(seed, blur):
        assert_optimal(solver, users, centroids, cost, ratio)


def test_coincident_users_do_not_pass_a_crumb_back_and_forth():
    # With this seed, a search that ignores the number of links never ends.
    solver = FastTransport()
    for users, centroids in heaps(789, blur=0):
        capacity = (1 + 1e-9) * len(users) / len(centroids)
        plan = solver.solve(gather(users), centroids, Cost("leaky", 1.0), capacity)
        assert plan.parts.sum() == pytest.approx(len(users))


def test_the_plan_is_exact_when_the_seats_run_out_on_the_way(monkeypatch):
    sizes, repair = set(), fast_transport.repair
    monkeypatch.setattr(
        fast_transport, "repair", lambda *state: sizes.add(len(state[1].user)) or repair(*state)
    )
    monkeypatch.setattr(fast_transport, "FAR_OFF", math.inf)
    rng = np.random.default_rng(0)
    users, centroids = rng.normal(0, 0.1, (1000, 2)), rng.uniform(-9, 9, (10, 2))
    assert_optimal(FastTransport(), users, centroids, Cost("leaky", 1.0), 1)
    assert len(sizes) > 1


def test_pot_takes_over_from_a_repair_that_goes_on_too_long(monkeypatch):
    rng, solver = np.random.default_rng(0), FastTransport()
    users, centroids = rng.normal(0, 1, (50, 2)), rng.uniform(-3, 3, (5, 2))
    with monkeypatch.context() as patch:
        patch.setattr(fast_transport, "MOST_PATHS", 0)
        with pytest.raises(AssertionError, match="gave up"):
            assert_optimal(solver, users, centroids, Cost("leaky", 1.0), 1)
        patch.setattr(fast_transport, "PotTransport", PotTransport)
        assert_optimal(solver, users, centroids, Cost("leaky", 1.0), 1)
    assert_optimal(solver, users, centroids, Cost("leaky", 1.0), 1)


def test_tiles_hold_every_user_once_and_are_compact():
    users = np.random.default_rng(0).uniform(0, 1, (100 * TILE + 5, 2))
    crowd = gather(users)
    assert sorted(crowd.rows) == list(range(len(users)))
    assert np.array_equal(np.column_stack([crowd.x, crowd.y]), users[crowd.rows])
    west, east, south, north = crowd.boxes[:, np.arange(len(users)) // TILE]
    assert ((west <= crowd.x) & (crowd.x <= east) & (south <= crowd.y) & (crowd.y <= north)).all()
    assert np.mean(east - west + north - south) < 0.3
