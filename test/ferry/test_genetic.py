import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from swarm_planner.ferry.binary import jump_weights
from swarm_planner.ferry.genetic import cycle_crossover, genetic_order

from .flying import scatter


def cost(weights, distances, orders):
    return (weights * distances[orders[..., :, None], orders[..., None, :]]).sum(axis=(-1, -2))


def test_cycle_crossover_takes_cycles_from_each_parent_in_turn():
    mother, father = [8, 4, 7, 3, 6, 2, 5, 1, 9, 0], list(range(10))
    children = cycle_crossover(np.array([mother, father]), np.array([father, mother]))
    assert children.tolist() == [[8, 1, 2, 3, 4, 5, 6, 7, 9, 0], [0, 4, 7, 3, 6, 2, 5, 1, 8, 9]]


@settings(max_examples=40)
@given(st.integers(1, 40), st.integers(0, 10**6))
def test_a_child_is_a_permutation_with_each_entry_from_a_parent(size, seed):
    mothers, fathers = np.random.default_rng(seed).permuted(np.tile(np.arange(size), (2, 9, 1)), axis=2)
    children = cycle_crossover(mothers, fathers)
    assert (np.sort(children) == np.arange(size)).all()
    assert ((children == mothers) | (children == fathers)).all()


def test_jump_weights_count_each_flight_of_a_round():
    assert jump_weights(6)[4].tolist() == [1, 0, 1, 0, 0, 1]


@pytest.mark.parametrize("count", range(1, 9))
def test_small_binary_orders_are_the_shortest_of_all(count):
    points = scatter(count, seed=count)
    problem = jump_weights(count), cdist(points, points)
    best = cost(*problem, np.array(list(itertools.permutations(range(count))))).min()
    assert cost(*problem, genetic_order(*problem, np.random.default_rng(0))) == pytest.approx(best)


def test_an_asymmetric_problem_is_solved_too():
    rng = np.random.default_rng(0)
    problem = rng.random((2, 6, 6))
    best = cost(*problem, np.array(list(itertools.permutations(range(6))))).min()
    assert cost(*problem, genetic_order(*problem, rng)) == pytest.approx(best)


def test_the_result_is_no_worse_than_the_start():
    rng, points = np.random.default_rng(0), scatter(20)
    problem = jump_weights(20), cdist(points, points)
    start = genetic_order(*problem, rng)
    order = genetic_order(*problem, rng, population=3, generations=2, start=start)
    assert cost(*problem, order) <= cost(*problem, start)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("had12", 0.01), ("nug12", 0.05), ("tai12a", 0.07), ("chr12a", 0.3), ("nug20", 0.08), ("tai20a", 0.09)],
)
def test_orders_come_near_the_qaplib_optima(reference_data, name, limit):
    size, *entries = map(int, (reference_data / "qaplib" / f"{name}.dat").read_text().split())
    _, optimum, *best = map(int, (reference_data / "qaplib" / f"{name}.sln").read_text().split())
    problem = np.array(entries, float).reshape(2, size, size)
    assert cost(*problem, np.array(best) - 1) == optimum
    orders = np.array([genetic_order(*problem, np.random.default_rng(seed)) for seed in range(10)])
    gaps = cost(*problem, orders) / optimum - 1
    print(f"{name}: {gaps.mean():.1%} above the optimum on average, {gaps.min():.1%} at best")
    assert (np.sort(orders) == np.arange(size)).all()
    assert gaps.mean() <= limit


def test_binary_orders_of_ten_clusters_are_near_the_shortest_of_all():
    weights, gaps = jump_weights(10), []
    # Turning an order changes nothing, so cluster 0 may stay first.
    places = np.array([(0, *rest) for rest in itertools.permutations(range(1, 10))], np.int8).T.copy()
    for seed in range(10):
        distances = cdist(scatter(10, seed), scatter(10, seed))
        best = sum(distances.take(places[i] * 10 + places[j]) for i, j in np.argwhere(weights)).min()
        gaps.append(
            cost(weights, distances, genetic_order(weights, distances, np.random.default_rng(0))) / best
        )
    print(f"10 clusters: {np.mean(gaps) - 1:.2%} above the optimum on average, {max(gaps) - 1:.2%} at worst")
    assert max(gaps) <= 1.02
