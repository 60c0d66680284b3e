import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.placement_bound import coverage_bound
from swarm_planner.coverage.metric import served_users
from swarm_planner.ferry.adaptive.association import associate
from swarm_planner.ferry.adaptive.demand import Grid, extra_share


def served(users, posts, capacity):
    return round(served_users(users, posts, cell_range=1000, capacity=capacity).sum())


def scene(seed, count, cells):
    random = np.random.default_rng(seed)
    return random.normal(0, 900, (count, 2)), random.normal(0, 900, (cells, 2))


scenes = given(st.integers(0, 10**6), st.integers(1, 40), st.integers(1, 7), st.integers(1, 8))


@settings(derandomize=True, deadline=None, max_examples=150)
@scenes
def test_the_association_is_allowed_and_as_large_as_the_metrics(seed, count, cells, capacity):
    users, posts = scene(seed, count, cells)
    served_by, _ = associate(users, posts, -1, 1000.0, capacity)
    taken = served_by >= 0
    assert taken.sum() == served(users, posts, capacity)
    assert (np.linalg.norm(users[taken] - posts[served_by[taken]], axis=1) <= 1000).all()
    assert np.bincount(served_by[taken], minlength=1).max() <= capacity


@settings(derandomize=True, deadline=None, max_examples=60)
@scenes
def test_the_extra_share_is_never_too_low_and_is_zero_only_where_nothing_is_gained(
    seed, count, cells, capacity
):
    users, posts = scene(seed, count, cells)
    grid = Grid.around(np.zeros(2), 700.0, 2)
    shares = extra_share(users[None], posts, 0, 1000.0, capacity, grid)[0]
    without = served(users, posts[1:], capacity)
    for (row, column), share in np.ndenumerate(shares):
        spot = grid.x + column * grid.step, grid.y + row * grid.step
        gain = served(users, np.vstack((posts[1:], spot)), capacity) - without
        assert gain <= round(share * count) <= capacity
        assert (gain == 0) == (share == 0)


def test_a_full_cell_needs_help_only_for_those_it_turns_away():
    users = np.zeros((10, 2))
    shares = extra_share(users[None], np.zeros((2, 2)), 0, 1000.0, 7, Grid.around(np.zeros(2), 2000.0, 1))
    assert shares[0] == pytest.approx(np.diag([0, 0.3, 0]))


@pytest.mark.parametrize(("uavs", "capacity", "best"), [(1, 9, 3), (2, 9, 4), (2, 1.5, 3), (3, 9, 5)])
def test_the_bound_on_coverage_finds_a_cell_that_is_centred_on_no_user(uavs, capacity, best):
    corners = 990 * np.exp(2j * np.pi * np.arange(3) / 3)
    users = np.array([*((z.real, z.imag) for z in corners), (9000, 0), (0, 9000)])
    assert coverage_bound(users, uavs, cell_range=1000, capacity=capacity) == pytest.approx(best / 5)
