import numpy as np
import pytest

from swarm_planner.coverage.costs import Cost


@pytest.mark.parametrize(
    ("name", "expected"),
    [("range", [0, 0, 0, 1]), ("qos", [0, 0.25, 1, 1]), ("leaky", [0, 0.25, 1, 1.03])],
)
@pytest.mark.parametrize("cell_range", [1.0, 1000.0])
def test_costs_are_the_papers_in_any_unit(name, expected, cell_range):
    distances = np.array([0, 0.25, 1, 3]) * cell_range
    assert Cost(name, cell_range).at(distances) == pytest.approx(expected)
