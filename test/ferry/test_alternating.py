import numpy as np
import pytest
from scipy.spatial.distance import cdist

from .flying import Fleet, scatter

CENTROIDS = scatter(5)


def held(fleet):
    """Whether every cluster has a UAV over it that has arrived, and is not leaving."""
    staying = np.linalg.norm(fleet.goals - fleet.uavs, axis=1) <= 200
    return staying.any() and cdist(CENTROIDS, fleet.uavs[staying]).min(axis=1).max() <= 200


@pytest.mark.parametrize("timing", ["fixed", "dwell"])
@pytest.mark.parametrize("planner", ["tsp", "binary"])
def test_one_fleet_holds_every_cluster_while_the_other_flies(planner, timing):
    fleet = Fleet(planner, CENTROIDS, np.repeat(CENTROIDS, 2, axis=0), alternate=True, timing=timing)
    visited = set()
    for _ in range(400):
        rotation = fleet.fly(10)
        assert held(fleet)
        visited |= set(enumerate(rotation.clusters.tolist()))
    assert rotation.count >= 12
    assert all(sum(uav == each for each, _ in visited) >= 3 for uav in range(10))


@pytest.mark.parametrize("left", [9, 6, 1, 0])
def test_the_fleets_go_on_rotating_when_uavs_leave(left):
    fleet = Fleet("tsp", CENTROIDS, scatter(10, seed=1), alternate=True)
    before = [fleet.fly(10) for _ in range(50)][-1]
    fleet.uavs, fleet.ids = fleet.uavs[:left], fleet.ids[:left]
    after = [fleet.fly(10) for _ in range(100)][-1]
    assert fleet.goals.shape == (left, 2)
    assert after.count > before.count + 2 if left else after is None
