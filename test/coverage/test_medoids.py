import numpy as np
import pytest

from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.medoids import move_to_medoids
from swarm_planner.coverage.transport import PotTransport

COST = Cost("leaky", 1.0)


def step(users, centroids, capacity, cost=COST, may_stay=False):
    plan = PotTransport().solve(gather(users), centroids, cost, capacity)
    return plan, move_to_medoids(gather(users), centroids, plan, cost, may_stay=may_stay)


@pytest.mark.parametrize(("count", "tolerance"), [(23, 1e-9), (1200, 0.01)])
@pytest.mark.parametrize("seed", range(3))
def test_each_medoid_is_the_best_of_all_users_for_its_weighted_members(count, tolerance, seed):
    rng = np.random.default_rng(seed)
    users = rng.uniform(0, 3, (count, 2))
    plan, moved = step(users, rng.uniform(0, 3, (4, 2)), capacity=count / 4)
    for cluster, medoid in enumerate(moved):
        own = plan.clusters == cluster
        totals = COST.between(np.vstack([medoid, users]), users[plan.users[own]]) @ plan.parts[own]
        assert totals[0] == pytest.approx(totals[1:].min(), rel=tolerance)


def test_a_tie_goes_to_the_user_nearest_the_old_centroid():
    users = np.array([[0.0, 0], [0.2, 0], [0.4, 0]])
    _, moved = step(users, np.array([[0.39, 0]]), capacity=3, cost=Cost("range", 1.0))
    assert moved.tolist() == [[0.4, 0]]


def test_a_cluster_without_users_moves_to_the_dearest_user():
    users = np.array([[0.0, 0], [0.1, 0], [5, 0]])
    _, moved = step(users, np.array([[0.0, 0], [-90, 0]]), capacity=3)
    assert moved[1].tolist() == [5, 0]


def test_a_cluster_that_nobody_needs_keeps_its_place():
    _, moved = step(np.zeros((3, 2)), np.array([[0.0, 0], [-90, 0]]), capacity=3)
    assert moved[1].tolist() == [-90, 0]


def test_a_centroid_between_users_stays_only_if_it_may():
    users, centre, cost = np.array([[-0.9, 0], [0.95, 0]]), np.zeros((1, 2)), Cost("range", 1.0)
    assert step(users, centre, capacity=2, cost=cost, may_stay=True)[1].tolist() == [[0, 0]]
    assert step(users, centre, capacity=2, cost=cost, may_stay=False)[1].tolist() == [[-0.9, 0]]
