import dataclasses
import itertools
import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import quadratic_assignment
from scipy.spatial.distance import cdist

from swarm_planner.ferry.annealing import annealed_order
from swarm_planner.ferry.binary import BinaryPlanner, binary_order, jump_weights
from swarm_planner.ferry.budget import UNLIMITED
from swarm_planner.ferry.exact import order_length
from swarm_planner.ferry.genetic import genetic_order
from swarm_planner.ferry.tsp import TspPlanner, tour_length
from swarm_planner.settings import Settings

from .flying import AREA, scatter


def problem(count, seed=0):
    return jump_weights(count), cdist(scatter(count, seed), scatter(count, seed))


@pytest.mark.parametrize("count", range(1, 11))
def test_binary_orders_of_up_to_ten_clusters_are_the_shortest_of_all(count):
    weights = jump_weights(count)
    # Turning an order changes nothing, so cluster 0 may stay first.
    places = np.array([(0, *rest) for rest in itertools.permutations(range(1, count))], np.int8).T.copy()
    for points in (scatter(count, 0), scatter(count, 1), np.round(scatter(count, 2) / 2000)):
        distances = cdist(points, points)
        lengths = sum(distances.take(places[i] * count + places[j]) for i, j in np.argwhere(weights))
        order = binary_order(distances, np.random.default_rng(0))
        assert sorted(order) == list(range(count))
        assert order_length(weights, distances, order) == pytest.approx(np.min(lengths))


def test_annealing_comes_near_the_exact_order():
    gaps = []
    for seed in range(10):
        (weights, distances), rng = problem(10, seed), np.random.default_rng(seed)
        orders = (
            annealed_order(weights, distances, rng, np.arange(10), UNLIMITED),
            binary_order(distances, rng),
        )
        annealed, exact = (order_length(weights, distances, order) for order in orders)
        gaps.append(annealed / exact - 1)
    assert min(gaps) > -1e-12
    assert np.mean(gaps) < 0.003


@pytest.mark.parametrize(("count", "cases"), [(32, 10), (128, 2)])
def test_large_binary_orders_are_shorter_on_average_than_the_genetic_algorithms_and_scipys(count, cases):
    lengths = []
    for seed in range(cases):
        (weights, distances), rng = problem(count, seed), np.random.default_rng(seed)
        scipys = quadratic_assignment(weights, distances, options={"rng": rng}).col_ind
        orders = binary_order(distances, rng), genetic_order(weights, distances, rng), scipys
        lengths.append([order_length(weights, distances, order) for order in orders])
    ours, *rivals = np.mean(lengths, axis=0)
    assert ours < 0.98 * min(rivals)


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=11, max_size=20))
def test_no_swap_shortens_an_annealed_order(points):
    weights, distances = jump_weights(len(points)), cdist(points, points)
    order = binary_order(distances, np.random.default_rng(0))
    assert sorted(order) == list(range(len(points)))
    length = order_length(weights, distances, order)
    for pair in map(list, itertools.combinations(range(len(points)), 2)):
        swapped = order.copy()
        swapped[pair] = order[pair[::-1]]
        assert order_length(weights, distances, swapped) >= length * (1 - 1e-5)


@pytest.mark.parametrize(
    ("planner", "solver"), [(TspPlanner, "fast"), (BinaryPlanner, "fast"), (BinaryPlanner, "genetic")]
)
def test_a_slow_machine_cuts_the_search_short_in_flight_and_changes_nothing_offline(
    planner, solver, monkeypatch
):
    weights, distances = problem(150)
    offline = Settings(ferry={"order_solver": solver, "order_budget": 0.1}).mission(AREA)
    previous = np.arange(150)
    usual = planner(offline).solve_order(distances, previous)

    readings = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: 0.03 * next(readings))
    assert planner(offline).solve_order(distances, previous).tolist() == usual.tolist()
    readings = itertools.count()
    hurried = planner(dataclasses.replace(offline, real_time=True)).solve_order(distances, previous)
    assert next(readings) < 10
    assert sorted(hurried) == previous.tolist()
    usual, hurried, previous = (
        tour_length(distances, order) if planner is TspPlanner else order_length(weights, distances, order)
        for order in (usual, hurried, previous)
    )
    assert usual < hurried < previous


@pytest.mark.parametrize("planner", [TspPlanner, BinaryPlanner])
def test_an_order_that_is_still_the_best_is_kept_as_it_is(planner):
    subject, (_, distances) = planner(Settings().mission(AREA)), problem(8)
    mirrored = subject.solve_order(distances, np.arange(8))[::-1]
    assert subject.solve_order(distances, mirrored).tolist() == mirrored.tolist()
