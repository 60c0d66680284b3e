import math
import pickle

import numpy as np
import pytest

from swarm_planner.configure import change
from swarm_planner.errors import InputError
from swarm_planner.settings import Settings
from swarm_planner.study.live import LiveMission
from swarm_planner.study.live_messages import Follower

# Two pairs of users, 1 km apart.
USERS = np.array([[0.0, 0], [10, 0], [1000, 0], [1010, 0]])
IDS, LABELS = np.array([70, 30, 90, 50]), np.array([0, 0, 1, 1])
DOWN = [math.nan, math.nan]


def begin(**changes):
    base = {"fleet.size": 2, "coverage.range": 200, "coverage.capacity_ratio": 1, "dtn.message_interval": 1e9}
    settings = change(Settings(), base | {f"dtn.{key}": value for key, value in changes.items()})
    return Follower(LiveMission(settings), ttl=settings.dtn.ttl, linger=15)


def fly(follower, *places):
    """The first UAV is at each x in turn, 10 s apart; the second stays down."""
    mission = follower.mission
    for x in places:
        mission.advance(max(mission.network.time + 10, 0), USERS, IDS, np.array([[x, 0 * x], DOWN], float))


def test_coverage_and_distance_count_only_the_time_in_the_air():
    follower = begin()
    fly(follower, math.nan, math.nan, 0, 0, 500, 1000, 1000, math.nan)
    figures = follower.mission.figures()
    assert figures["coverage"] == pytest.approx((0.5 + 0 + 0.5 + 0.5) / 4)
    assert figures["distance_km"] == pytest.approx(1.0)


def test_the_operators_message_is_followed_from_cluster_to_uav_to_cluster():
    follower = begin()
    fly(follower, 500, 500)
    follower.send(70, 50)
    steps = []
    for x in (500, 0, 500, 1000):
        fly(follower, x)
        followed, spread = follower.follow(IDS, LABELS), follower.spread(IDS, LABELS, 2)
        ours = spread.message == followed.id
        steps.append((followed.state, followed.uavs.tolist(), spread.cluster[ours].tolist()))
    assert steps == [
        ("travelling", [False, False], [0]),
        ("travelling", [True, False], [0]),
        ("travelling", [True, False], [0]),
        ("delivered", steps[3][1], [0, 1]),
    ]
    assert (followed.source, followed.destination, followed.sender) == (70, 50, "operator")
    assert (spread.origin[ours].tolist(), spread.share[ours][0]) == ([0, 0], 1.0)
    assert follower.mission.delivery_rows()[followed.id] == (followed.id, 70, 50, 10.0, followed.delivered)
    assert 48 < followed.delivered < 50
    fly(follower, 1000, 1000, 1000)
    assert follower.follow(IDS, LABELS).id == followed.id


def test_generated_messages_between_clusters_are_followed_one_after_another():
    follower = begin(message_interval=5)
    assert follower.follow(IDS, LABELS) is None
    seen = {}
    for x in [500, 500, 0, 1000, 0, 1000] * 4:
        fly(follower, x)
        if followed := follower.follow(IDS, LABELS):
            seen[followed.id] = followed
    *finished, _ = seen.values()
    assert len(finished) > 2
    assert {(each.state, each.sender) for each in finished} == {("delivered", "traffic")}
    assert all((each.source in (70, 30)) != (each.destination in (70, 30)) for each in seen.values())


def test_a_message_that_outlives_its_time_has_expired():
    follower = begin(ttl=25)
    fly(follower, 500)
    follower.send(70, 50)
    fly(follower, 500, 500, 500)
    followed = follower.follow(IDS, LABELS)
    assert (followed.state, followed.users.any()) == ("expired", False)


def test_users_keep_their_copies_when_the_cloud_is_reordered_or_grows():
    follower = begin()
    fly(follower, 500)
    follower.send(70, 50)
    fly(follower, 500)
    holds = follower.follow(np.array([50, 999, 30, 70]), np.array([1, -1, 0, 0])).users
    assert holds.tolist() == [False, False, True, True]


def test_a_message_needs_a_mission_and_two_known_users():
    follower = begin()
    with pytest.raises(InputError, match="take off first"):
        follower.send(70, 50)
    fly(follower, 0)
    for pair in ((70, 70), (70, 1), (-1, 2**62)):
        with pytest.raises(InputError, match="not two different users"):
            follower.send(*pair)


def test_a_mission_carries_on_from_a_checkpoint_as_if_nothing_had_happened():
    follower = begin(message_interval=7)
    fly(follower, 0, 300, 600)
    restored = pickle.loads(pickle.dumps(follower))
    for each in (follower, restored):
        fly(each, 1000, 500, 0, 500, 1000)
    assert follower.mission.figures()["delivered"] > 5
    assert restored.mission.figures() == follower.mission.figures()
    np.testing.assert_array_equal(restored.mission.delivery_rows(), follower.mission.delivery_rows())


def test_a_crowd_too_dense_to_follow_is_still_covered_and_says_why_it_has_no_messages():
    follower = begin(message_interval=1)
    mission, crowd = follower.mission, np.random.default_rng(0).uniform(1, 50, (5000, 2))
    for time in (0.0, 10.0):
        mission.advance(time, crowd, np.arange(5000), np.zeros((2, 2)))
    assert "pairs of users are in range" in mission.roster.trouble
    assert (mission.coverage, mission.figures()["messages"]) == (pytest.approx(1), 0)
    fly(follower, 0)
    assert not mission.roster.trouble
    assert mission.figures()["messages"] == 10
