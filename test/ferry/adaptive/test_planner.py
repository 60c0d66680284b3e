import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swarm_planner.area import Area
from swarm_planner.ferry.adaptive.steering import brush
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.ferry.planner import Observation
from swarm_planner.ferry.registry import make_planner
from swarm_planner.settings import Settings

AREA = Area(0, 0, 4000, 4000)
points = st.builds(complex, st.integers(-1000, 1000), st.integers(-1000, 1000))


def adaptive(priority=0.5, area=AREA):
    return make_planner(Settings(ferry={"planner": "adaptive", "priority": priority}).mission(area))


def observe(time, users, uavs, **more):
    ids = {"user_ids": np.arange(len(users)), "uav_ids": np.arange(len(uavs))}
    return Observation(time=time, users=users, uavs=uavs, centroids=np.empty((0, 2)), **ids | more)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(points, points, points)
def test_the_way_to_a_goal_always_brushes_the_stop(uav, stop, onward):
    way = np.linspace(uav, brush(uav, stop, onward, 90), 20_001)
    assert np.abs(way - stop).min() <= 90.2


@pytest.mark.parametrize("priority", [0, 0.3, 0.5, 1])
@pytest.mark.parametrize("area", [AREA, Area(500, 500, 510, 501)])
def test_every_goal_is_finite_whoever_comes_and_goes_and_whatever_the_clock_does(priority, area):
    random, planner, time = np.random.default_rng(0), adaptive(priority, area), 1.7e9
    everyone = random.uniform(-1000, 5000, (30, 2))
    for _ in range(250):
        time += random.choice([0, 10, 10, 10, 10, 10, 300, 9000, -5, -5000])
        user_ids = random.permutation(30)[: random.integers(0, 31)]
        uav_ids = random.permutation(12)[: random.integers(0, 13)]
        met = Contacts(random.integers(0, 30, (9, 2)), random.random((9, 2)) < 0.3, np.zeros(9), np.ones(9))
        uavs = random.uniform(0, 4000, (len(uav_ids), 2))
        known = {"user_ids": user_ids, "uav_ids": uav_ids, "contacts": met}
        goals = planner.plan(observe(time, everyone[user_ids], uavs, **known))
        assert goals.shape == uavs.shape
        assert np.isfinite(goals).all()


def test_without_reports_of_contacts_it_gives_up_each_stop_and_goes_on_covering():
    users = np.repeat([[500.0, 500], [3500, 3500]], 5, axis=0)
    planner, uavs, covered = adaptive(), np.array([[2000.0, 2000], [2100, 2000]]), []
    for time in range(0, 6000, 10):
        ways = planner.plan(observe(time, users, uavs)) - uavs
        uavs = uavs + ways * 200 / np.maximum(np.linalg.norm(ways, axis=1, keepdims=True), 200)
        covered.append((np.linalg.norm(users[:, None] - uavs, axis=2).min(axis=1) <= 1000).mean())
    assert np.mean(covered) > 0.8
