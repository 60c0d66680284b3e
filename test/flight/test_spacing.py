import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist

from swarm_planner.area import Area
from swarm_planner.flight.spacing import goal_spacing, spread_goals, wall_margin

ARENA = Area(-2.0, -2.0, 2.0, 2.0)
SPACING = goal_spacing(0.25)
coordinates = st.sampled_from([-2.0, 0.0, 1.7, 2.0]) | st.floats(-3, 3)
points = st.tuples(coordinates, coordinates)


@given(st.lists(points, min_size=1, max_size=16), st.lists(points, max_size=4))
def test_spread_goals_clear_each_other_fixed_points_and_walls(goals, fixed):
    fixed = np.reshape(fixed, (-1, 2))
    spread = spread_goals(np.array(goals), ARENA, 0.25, fixed)
    assert pdist(spread).min(initial=np.inf) >= SPACING - 1e-9
    assert cdist(spread, fixed).min(initial=np.inf) >= SPACING - 1e-9
    assert ARENA.inset(wall_margin()).contains(spread).all()
    assert np.array_equal(spread_goals(spread, ARENA, 0.25, fixed), spread)


def test_two_near_goals_share_the_move_and_a_far_one_stays():
    goals = np.array([[-0.15, 0.0], [0.15, 0.0], [1.0, 1.0]])
    spread = spread_goals(goals, ARENA, 0.25)
    assert spread[:2] == pytest.approx(np.array([[-SPACING / 2, 0], [SPACING / 2, 0]]), abs=1e-3)
    assert np.array_equal(spread[2], goals[2])
    assert goals[0, 0] == -0.15


@pytest.mark.parametrize("centroid", [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (-2.0, 2.0)])
@pytest.mark.parametrize("count", [2, 3, 4])
def test_jitter_in_coincident_goals_does_not_reshuffle_them(centroid, count):
    rng = np.random.default_rng(0)
    goals = np.tile(centroid, (count, 1))
    steady = spread_goals(goals, ARENA, 0.25)
    for _ in range(10):
        shaken = spread_goals(goals + rng.uniform(-0.002, 0.002, goals.shape), ARENA, 0.25)
        assert np.abs(shaken - steady).max() < 0.1


def test_a_missing_goal_passes_through():
    spread = spread_goals(np.array([[0.0, 0.0], [np.nan, np.nan], [0.0, 0.0]]), ARENA, 0.25)
    assert np.isnan(spread[1]).all()
    assert pdist(spread[[0, 2]])[0] >= SPACING


def test_an_overfull_arena_still_gives_goals_inside_it():
    arena = Area(0.0, 0.0, 1.0, 1.0)
    assert arena.contains(spread_goals(np.zeros((12, 2)), arena, 0.25)).all()


def test_no_goals_are_no_trouble():
    assert spread_goals(np.empty((0, 2)), ARENA, 0.25).shape == (0, 2)
