import itertools

import numpy as np
import pytest
from ferry.flying import scatter
from scipy.spatial.distance import cdist

from swarm_planner.ferry.tsp import tour_length, tsp_order


@pytest.mark.parametrize("count", range(1, 9))
@pytest.mark.parametrize("unit", [1, 1e-6])
def test_small_tours_are_the_shortest_of_all(count, unit):
    points = scatter(count, seed=count) * unit
    distances, tours = cdist(points, points), np.array(list(itertools.permutations(range(count))))
    order = tsp_order(distances)
    assert sorted(order) == list(range(count))
    assert tour_length(distances, order) == pytest.approx(
        distances[tours, np.roll(tours, 1, axis=1)].sum(axis=1).min()
    )


def test_heaps_of_coincident_clusters_are_each_visited_once():
    points = np.tile([[0, 0], [1, 0]], (4, 1))
    distances = cdist(points, points)
    assert tour_length(distances, tsp_order(distances)) == 2


@pytest.mark.parametrize("name", ["eil51", "berlin52", "st70", "kroA100"])
def test_tours_are_within_two_percent_of_the_tsplib_optima(reference_data, name):
    folder = reference_data / "tsplib"
    optima = dict(line.split(" : ") for line in (folder / "optima.txt").read_text().splitlines())
    rows = (folder / f"{name}.tsp").read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "")
    points = np.array(rows.split(), float).reshape(-1, 3)[:, 1:]
    distances = np.floor(cdist(points, points) + 0.5)
    gap = tour_length(distances, tsp_order(distances)) / int(optima[name]) - 1
    print(f"{name}: {gap:.2%} above the optimum")
    assert 0 <= gap <= 0.02
