import numpy as np
import pytest

from swarm_planner.ferry.adaptive.freshness import SOURCES, Freshness
from swarm_planner.ferry.adaptive.motion import Motion
from swarm_planner.ferry.adaptive.roster import Roster
from swarm_planner.ferry.contacts import Contacts


def followed(velocities, noise=0.0, age=0.0):
    """A filter that has followed users from the origin for 1000 s, and where they really are."""
    random, count = np.random.default_rng(0), len(velocities)
    motion = Motion(unit=50.0, speed=20.0)
    motion.regroup(np.full(count, -1), np.zeros((count, 2)))
    for time in np.arange(0, 1001, 10.0):
        reports = velocities * (time - age) + random.normal(0, noise, (count, 2))
        motion.update(time, reports, np.full(count, age))
    return motion, velocities * 1000


WALKERS = np.random.default_rng(1).normal(0, 2, (200, 2))


def test_late_reports_are_brought_up_to_date():
    motion, truth = followed(WALKERS, age=60.0)
    assert motion.noise < 0.1
    assert np.abs(motion.positions - truth).max() < 0.05 * np.abs(60 * WALKERS).max()


def test_noise_is_measured_and_smoothed():
    motion, truth = followed(WALKERS, noise=30.0)
    assert motion.noise == pytest.approx(30, rel=0.1)
    assert (motion.positions - truth).std() < 22


def test_a_user_who_jumps_is_not_taken_for_a_fast_one():
    motion, _ = followed(np.zeros((1, 2)))
    motion.update(1010.0, np.array([[3000.0, 0]]), np.zeros(1))
    assert motion.ahead(np.array([100.0])).tolist() == [[[3000, 0]]]


def test_news_is_carried_forward_in_time_only():
    freshness = Freshness(1.0, np.random.default_rng(0))
    freshness.regroup(0.0, np.full(3, -1), 2)
    freshness.update(100.0, np.array([[0, 2]]))
    of_first = freshness.news[0] == 100
    freshness.update(250.0, np.array([[2, 1]]))
    assert of_first.sum() == pytest.approx(SOURCES / 2, abs=1)
    assert set(freshness.news[1, of_first]) == {100}
    assert set(freshness.news[0, ~of_first]) == {0}
    assert freshness.collected.tolist() == [100, 250, 250]


def test_a_newcomer_brings_no_news_and_the_others_keep_theirs():
    freshness = Freshness(1.0, np.random.default_rng(0))
    freshness.regroup(0.0, np.full(4, -1), 3)
    freshness.update(100.0, np.array([[0, 3]]))
    before = freshness.news.copy()
    freshness.regroup(110.0, np.array([-1, 2, 0, 3]), 3)
    assert np.array_equal(freshness.news[1:], before[[2, 0, 3]])
    assert not freshness.news[0].any()


def test_a_user_and_a_uav_may_share_an_id_and_strangers_have_no_row():
    roster = Roster()
    assert roster.update(np.array([7, 3]), np.array([3])).tolist() == [-1, -1, -1]
    assert roster.update(np.array([7, 3]), np.array([3])) is None
    assert roster.update(np.array([3, 9]), np.array([3])).tolist() == [1, -1, 2]
    met = Contacts(
        np.array([[3, 3], [7, 9]]), np.array([[False, True], [False, False]]), np.zeros(2), np.ones(2)
    )
    assert roster.pairs(met).tolist() == [[0, 2], [-1, 1]]
