import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.metric import served_share, served_users, uav_capacity
from swarm_planner.coverage.transport import PotTransport
from swarm_planner.errors import InputError

points = st.tuples(st.integers(0, 6), st.integers(0, 6))


@given(
    st.lists(points, min_size=1, max_size=10),
    st.lists(points, max_size=4),
    st.sampled_from([0, 0.3, 1, 2, math.e, 1000]),
)
def test_users_served_equal_the_smallest_of_all_cuts(users, uavs, capacity):
    def cut(full):
        others = [uav for index, uav in enumerate(uavs) if not full[index]]
        return capacity * sum(full) + sum(any(math.dist(user, uav) <= 2 for uav in others) for user in users)

    truth = min(map(cut, itertools.product([0, 1], repeat=len(uavs))))
    served = served_users(users, uavs, cell_range=2, capacity=capacity)
    assert served.sum() == pytest.approx(truth, abs=1e-9)
    assert ((served >= 0) & (served <= 1)).all()
    assert served_share(users, uavs, cell_range=2, capacity=capacity) == pytest.approx(truth / len(users))


@settings(max_examples=60)
@given(
    st.integers(0, 10**6),
    st.sampled_from([7, 32, 33, 90]),
    st.sampled_from([0.3, 1, math.pi / 3, 2]),
    st.integers(2, 9),
)
def test_a_large_fleet_serves_as_many_as_pots_plan_has_in_range(seed, fleet, ratio, side):
    rng = np.random.default_rng(seed)
    users, uavs = rng.normal(0, side / 3, (401, 2)), rng.uniform(-side / 2, side / 2, (fleet, 2))
    capacity = uav_capacity(401, fleet, ratio)
    plan = PotTransport().solve(gather(users), uavs, Cost("range", 1.0), capacity)
    served = served_users(users, uavs, cell_range=1, capacity=capacity)
    assert served.sum() == pytest.approx(plan.parts.sum() - plan.total_cost, abs=1e-9)


def test_earlier_rows_are_served_first():
    assert served_users(np.zeros((4, 2)), [[0, 0]], cell_range=1, capacity=2.5).tolist() == [1, 1, 0.5, 0]


def test_a_user_at_exactly_the_range_is_served():
    for x, y in np.random.default_rng(0).uniform(0, 900, (50, 2)):
        edge = math.sqrt(x * x + y * y)
        assert served_share([[x, y]], [[0, 0]], cell_range=edge, capacity=1) == 1
        assert served_share([[x, y]], [[0, 0]], cell_range=math.nextafter(edge, 0), capacity=1) == 0


def test_a_user_yields_its_nearest_uav_to_one_who_has_no_other():
    served = served_users([[0.1, 0], [-0.9, 0], [9, 9]], [[0, 0], [1, 0]], cell_range=1, capacity=1)
    assert served.tolist() == [1, 1, 0]


def test_table_one_gives_each_uav_thirteen_users():
    capacity = uav_capacity(100, 10, 1.3)
    assert served_users(np.zeros((100, 2)), [[0, 0]], cell_range=1, capacity=capacity).sum() == 13


def test_no_users_are_all_served_and_no_uavs_serve_none():
    assert served_share([], [[0, 0]], cell_range=1, capacity=0) == 1
    assert served_share([[0, 0]], [], cell_range=1, capacity=uav_capacity(1, 0, 1.3)) == 0


@pytest.mark.parametrize(
    "wrong", [{"uavs": [[0, math.nan]]}, {"users": [1, 2]}, {"cell_range": 0}, {"capacity": math.nan}]
)
def test_bad_arguments_are_refused_by_name(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        served_share(**{"users": [[0, 0]], "uavs": [[0, 0]], "cell_range": 1, "capacity": 1, **wrong})
