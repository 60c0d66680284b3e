import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from swarm_planner.ferry.budget import UNLIMITED
from swarm_planner.ferry.tour_search import searched_tour
from swarm_planner.ferry.tsp import TspPlanner, tour_length, tsp_order
from swarm_planner.settings import Settings

from .flying import AREA, scatter


@pytest.mark.parametrize("count", range(1, 9))
@pytest.mark.parametrize("unit", [1, 1e-6])
def test_small_tours_are_the_shortest_of_all(count, unit):
    points = scatter(count, seed=count) * unit
    distances, tours = cdist(points, points), np.array(list(itertools.permutations(range(count))))
    order = tsp_order(distances, np.random.default_rng(0))
    assert sorted(order) == list(range(count))
    assert tour_length(distances, order) == pytest.approx(
        distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()
    )


@pytest.mark.parametrize("heap", [4, 20])
def test_heaps_of_coincident_clusters_are_each_visited_once(heap):
    points = np.tile([[0, 0], [1, 0]], (heap, 1))
    distances = cdist(points, points)
    assert tour_length(distances, tsp_order(distances, np.random.default_rng(0))) == 2


@pytest.mark.parametrize("name", ["eil51", "berlin52", "st70", "kroA100"])
def test_tours_are_within_one_percent_of_the_tsplib_optima(reference_data, name):
    folder = reference_data / "tsplib"
    optima = dict(line.split(" : ") for line in (folder / "optima.txt").read_text().splitlines())
    rows = (folder / f"{name}.tsp").read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "")
    points = np.array(rows.split(), float).reshape(-1, 3)[:, 1:]
    distances = np.floor(cdist(points, points) + 0.5)
    gap = tour_length(distances, tsp_order(distances, np.random.default_rng(0))) / int(optima[name]) - 1
    print(f"{name}: {gap:.2%} above the optimum")
    assert 0 <= gap <= 0.01


@pytest.mark.parametrize("seed", range(10))
def test_the_search_and_the_exact_solver_agree_on_ten_clusters(seed):
    distances, rng = cdist(scatter(10, seed), scatter(10, seed)), np.random.default_rng(seed)
    searched = searched_tour(distances, rng, np.arange(10), UNLIMITED)
    assert tour_length(distances, searched) == pytest.approx(
        tour_length(distances, tsp_order(distances, rng))
    )


@settings(max_examples=30)
@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=11, max_size=30))
def test_a_tour_visits_every_cluster_and_is_no_longer_than_its_start(points):
    distances, rng = cdist(points, points), np.random.default_rng(0)
    start = rng.permutation(len(points))
    order = tsp_order(distances, rng, start=start)
    assert sorted(order) == list(range(len(points)))
    assert tour_length(distances, order) <= tour_length(distances, start)


def test_clusters_on_a_circle_are_toured_round_it():
    rng = np.random.default_rng(0)
    angles = rng.uniform(0, 2 * np.pi, 120)
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    distances = cdist(points, points)
    shortest = tour_length(distances, np.argsort(angles))
    assert tour_length(distances, tsp_order(distances, rng)) == pytest.approx(shortest)


@pytest.mark.parametrize("count", [2, 4, 9])
def test_or_tools_can_take_the_place_of_the_built_in_solver(count, monkeypatch):
    distances = cdist(scatter(count), scatter(count))
    shortest = tour_length(distances, tsp_order(distances, np.random.default_rng(0)))
    planner = TspPlanner(Settings(ferry={"order_solver": "ortools"}).mission(AREA))
    monkeypatch.delattr("swarm_planner.ferry.tsp.tsp_order")
    assert tour_length(distances, planner.solve_order(distances, np.arange(count))) == pytest.approx(shortest)
