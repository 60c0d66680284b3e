"""The paper's propositions 2 and 3, with UAVs that take time to fly. The first is with the tracker."""

import math

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from swarm_planner.coverage.metric import served_share
from swarm_planner.coverage.tracker import ClusterTracker

from .flying import CROSSING, Fleet, scatter

planners = st.sampled_from(["tsp", "binary"])
seeds = st.integers(0, 10**6)


@settings(max_examples=15)
@given(planners, st.integers(2, 7), st.sampled_from([2, 5, 20]), seeds)
def test_proposition_2_enough_uavs_and_a_long_interval_reach_any_coverage(planner, count, crossings, seed):
    users = scatter(count, seed)
    centroids = ClusterTracker(count, cell_range=50, capacity_ratio=1, seed=seed).update(users).centroids
    fleet = Fleet(planner, centroids, scatter(count, seed + 1), rotation_interval=crossings * CROSSING)
    shares = []
    for _ in range(4 * crossings * 2):
        shares.append(served_share(users, fleet.uavs, cell_range=50, capacity=1))
        rotation = fleet.fly(CROSSING / 2)
    assert rotation.count == 3
    assert np.mean(shares) >= 1 - 1 / crossings


@settings(max_examples=30)
@given(planners, st.integers(2, 11), seeds)
def test_proposition_3_no_message_waits_longer_than_the_bound(planner, count, seed):
    interval, steps = 1.01 * CROSSING, 3
    bound = 2 * steps * (count if planner == "tsp" else math.ceil(math.log2(count)))
    fleet = Fleet(planner, scatter(count, seed), seed=seed, rotation_interval=interval)
    # Every cluster writes a message at every step: these hold the newest that each has from each.
    heard, carried = np.zeros((count, count)), np.zeros((count, count))
    for step in range(1, 2 * bound + 2):
        np.fill_diagonal(heard, step)
        for uav, cluster in np.argwhere(cdist(fleet.uavs, fleet.centroids) < 1e-6):
            heard[cluster] = carried[uav] = np.maximum(heard[cluster], carried[uav])
        assert heard.min() >= step - bound
        fleet.fly(interval / steps)
