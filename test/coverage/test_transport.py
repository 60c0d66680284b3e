import itertools
import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.fast_transport import FastTransport
from swarm_planner.coverage.transport import PotTransport

# A coarse grid makes ties and coincident points common.
points = st.tuples(st.integers(0, 6), st.integers(0, 6))


@pytest.mark.parametrize("solver", [FastTransport, PotTransport])
@settings(max_examples=60)
@given(
    st.lists(points, min_size=1, max_size=12),
    st.lists(points, min_size=1, max_size=5),
    st.sampled_from(["range", "qos", "leaky"]),
    st.sampled_from([0.01, 0.6, 1.0, 1.3, 50.0]),
)
def test_the_plan_is_feasible_and_as_cheap_as_a_linear_program(solver, users, centroids, name, ratio):
    users, centroids, cost = np.array(users, float), np.array(centroids, float), Cost(name, 2.0)
    m, k = len(users), len(centroids)
    capacity, served = ratio * m / k, min(ratio, 1) * m
    plan = solver().solve(gather(users), centroids, cost, capacity)
    truth = linprog(
        cost.between(users, centroids).ravel(),
        A_ub=np.vstack([np.kron(np.eye(m), np.ones(k)), np.kron(np.ones(m), np.eye(k))]),
        b_ub=[1] * m + [capacity] * k,
        A_eq=np.ones((1, m * k)),
        b_eq=[served],
    )
    assert plan.total_cost == pytest.approx(truth.fun, abs=1e-9)
    assert plan.parts.sum() == pytest.approx(served)
    assert np.bincount(plan.users, plan.parts).max() <= 1 + 1e-9
    assert np.bincount(plan.clusters, plan.parts).max() <= capacity + 1e-9


@pytest.mark.parametrize("solver", [FastTransport, PotTransport])
@pytest.mark.parametrize("capacity", [1, 2, 3])
def test_the_plan_is_as_cheap_as_the_best_of_all_associations(solver, capacity):
    rng = np.random.default_rng(capacity)
    users, centroids, cost = rng.uniform(0, 3, (6, 2)), rng.uniform(0, 3, (3, 2)), Cost("leaky", 1.0)
    table = cost.between(users, centroids)
    best = min(
        sum(table[user, cluster] for user, cluster in enumerate(choice) if cluster >= 0)
        for choice in itertools.product(range(-1, 3), repeat=6)
        if max(map(choice.count, range(3))) <= capacity and choice.count(-1) == max(6 - 3 * capacity, 0)
    )
    assert solver().solve(gather(users), centroids, cost, capacity).total_cost == pytest.approx(best)


def test_loading_pot_leaves_the_environment_as_it_was():
    before = dict(os.environ)
    PotTransport()
    assert dict(os.environ) == before
