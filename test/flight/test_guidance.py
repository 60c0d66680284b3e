import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from swarm_planner.area import Area
from swarm_planner.flight.guidance import PERIOD, Guidance, warm_up
from swarm_planner.flight.separation import claims_of
from swarm_planner.flight.spacing import WALL_CLEARANCE, clearance
from swarm_planner.flight.traffic import Traffic

ARENA = Area(-2.0, -2.0, 2.0, 2.0)
SPEED = 0.6


def at_rest(positions, ages=None, yielding=None):
    count = len(positions)
    return Traffic(
        positions, np.zeros((count, 2)), positions, ages or [0] * count, yielding or [True] * count
    )


def guide():
    return Guidance(ARENA, 0.25, SPEED)


def follow(positions, goal, steps=100, **peers):
    """Every target of drone 0, if it reaches each at once and the others keep still."""
    guidance, path = guide(), [positions[0]]
    for _ in range(steps):
        path.append(guidance.steer(at_rest([path[-1], *positions[1:]], **peers), 0, np.array(goal)).target)
    return np.array(path)


def test_a_lone_drone_flies_straight_to_its_goal_at_its_speed():
    path = follow([(-1.5, 0.5)], (1.5, 0.5))
    assert path[:, 1] == pytest.approx(0.5)
    assert np.diff(path[:, 0]).max() == pytest.approx(SPEED * PERIOD, rel=1e-3)
    assert path[-1] == pytest.approx([1.5, 0.5], abs=1e-3)


def test_a_goal_beyond_the_wall_is_not_followed_there():
    path = follow([(0.0, 0.0)], (50.0, 9.0))
    assert path.max() == pytest.approx(2 - WALL_CLEARANCE)


def test_drones_that_meet_head_on_both_keep_right():
    traffic = at_rest([(-0.4, 0.0), (0.4, 0.0)])
    assert guide().steer(traffic, 0, np.array([1.5, 0.0])).target[1] < 0
    assert guide().steer(traffic, 1, np.array([-1.5, 0.0])).target[1] > 0


def test_a_drone_lost_long_ago_is_passed_closely():
    path = follow([(-1.5, 0.0), (0.0, 0.0)], (1.5, 0.0), ages=[0, 1e6], yielding=[True, False])
    assert path[-1] == pytest.approx([1.5, 0], abs=1e-3)
    assert clearance(0.25) <= np.linalg.norm(path, axis=1).min() < 0.5


def test_a_silent_drone_that_may_be_flying_gets_a_wider_berth_with_age():
    def nearest(age):
        return np.linalg.norm(follow([(-1.9, 0.0), (0.0, 0.0)], (0.0, 0.0), ages=[0, age]), axis=1).min()

    assert nearest(0.1) < 0.5 < nearest(1.0) < nearest(2.0)


def test_a_drone_with_stale_telemetry_keeps_its_target():
    assert follow([(1.0, 1.0)], (0.0, 0.0), ages=[0.5])[-1].tolist() == [1.0, 1.0]


def test_the_target_waits_for_a_drone_that_does_not_follow():
    guidance, target = guide(), np.zeros(2)
    for _ in range(50):
        traffic = Traffic([(0, 0)], [(0, 0)], [target], [0], [True])
        target = guidance.steer(traffic, 0, np.array([1.8, 1.8])).target
    assert np.linalg.norm(target) < 1.1


@pytest.mark.parametrize(
    "start", [[(0, 0), (0, 0)], [(0, 0), (0.1, 0), (0.2, 0)], [(2.3, 0), (2.3, 0.1)], [(-2, -2), (-2, -1.9)]]
)
def test_drones_too_close_or_outside_mend_it_even_while_braking(start):
    guides, positions = [guide() for _ in start], start
    for _ in range(60):
        positions = [each.brake(at_rest(positions), me).target for me, each in enumerate(guides)]
    assert pdist(positions).min() > clearance(0.25) - 0.01
    assert ARENA.contains(np.array(positions)).all()


def test_braking_claims_no_new_ground():
    traffic = Traffic([(0, 0)], [(0.6, 0)], [(0.5, 0)], [0.1], [True])
    assert guide().brake(traffic, 0).target.tolist() == [0.5, 0]


wild = st.floats() | st.floats(-2, 2)


@given(st.lists(st.tuples(*[wild] * 7, st.booleans()), min_size=1, max_size=4), st.tuples(wild, wild))
def test_any_numbers_give_a_finite_target(rows, goal):
    rows, guidance = np.array(rows), guide()
    guidance.brake(at_rest([(0, 0)]), 0)
    traffic = Traffic(rows[:, :2], rows[:, 2:4], rows[:, 4:6], rows[:, 6], rows[:, 7])
    assert np.isfinite(guidance.steer(traffic, 0, np.array(goal)).target).all()
    assert np.isfinite(guidance.brake(traffic, 0).target).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_a_goal_that_is_no_number_holds_the_drone_and_does_no_lasting_harm(bad):
    guidance, traffic = guide(), at_rest([(1.0, 1.0)])
    assert guidance.steer(traffic, 0, np.array([bad, 0.0])).target.tolist() == [1.0, 1.0]
    assert guidance.steer(traffic, 0, np.zeros(2)).target[0] < 1


def test_a_drone_that_was_never_located_is_refused_a_move():
    with pytest.raises(ValueError, match="drone 0"):
        guide().brake(at_rest([(np.nan, np.nan)]), 0)


def test_traffic_refuses_rows_that_do_not_match():
    with pytest.raises(ValueError, match="ages"):
        at_rest([(0, 0), (1, 1)], ages=[0])


def test_no_kind_of_array_compiles_anything_after_warm_up():
    warm_up()
    frozen = np.broadcast_to(np.float32(1), (1, 2))
    Guidance(Area(-2, -2, 2, 2), 1, 1).steer(Traffic(frozen, frozen, frozen, [0], [1]), 0, frozen[0])
    assert len(claims_of.signatures) == 1
