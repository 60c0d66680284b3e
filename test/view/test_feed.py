"""From real ROS messages to frames, and from frames to what the page says and draws."""

import dataclasses
import time
from unittest.mock import Mock

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray

from swarm_planner.area import Area
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.clouds import ground_message
from swarm_planner.nodes.messages import centroids_message, pose_message, status_message
from swarm_planner.nodes.swarm_message import swarm_message
from swarm_planner.scale import Scale
from swarm_planner.view.feed import TRAIL_TIME, Feed
from swarm_planner.view.history import History
from swarm_planner.view.page import roster, story
from swarm_planner.view.settings import ViewSettings
from swarm_planner.wire import BadMessage

MARKUP = '"><img src=x>'


def report(*states, x=0.5):
    swarm = SwarmState.at(np.array([[x, 0.0, 0.6], [-1.0, 1.0, 0.6]]))
    swarm.states[:], swarm.voltages[:], swarm.measured[:] = states, 3.75, time.monotonic()
    return swarm_message(swarm, [0, 1])


def users(x=1.0):
    columns = {"id": [7, 9, 11], "cluster": [0, 1, -1], "served": [1.0, 0.2, 0.5], "holds": [1, 0, 0]}
    positions = np.array([[x, 0.0], [-1.0, 1.0], [0.0, 0.0]])
    return ground_message(positions, {name: np.array(each) for name, each in columns.items()}, 0)


def flight(word="cf1"):
    """`word` stands wherever a user's text can."""
    feed = Feed([word, "cf2"], Scale(), 500.0)
    health = {
        "reason": word,
        "link_quality": 0.5,
        "check/link": "pass: fine",
        f"check/{word}": f"fail: low: {word}",
    }
    followed = {"source": 7, "destination": 9, "state": "travelling", "created": 40, "delivered": "nan"}
    for topic, message in {
        "swarm": report(State.HOLDING, State.FLYING),
        "coverage": users(),
        "centroids": centroids_message(np.array([[1.0, 0.0], [-1.0, 1.0]]), 0),
        "spread": ground_message(np.zeros((2, 2)), {"cluster": np.arange(2), "origin": np.zeros(2, int)}, 0),
        "rotation": status_message(word, "", {"count": 3, "jump": 2, "arrived": 0}),
        "mission": status_message("", "", {"time": 100, "coverage_now": 0.5, "messages": 8, "delivered": 2}),
        "followed_message": status_message("", "", followed | {f"{word}/holds": 1}),
        "diagnostics": DiagnosticArray(status=[status_message(word, "", health)]),
        f"{word}/goal": pose_message(np.ones(3), 0),
        "cf2/goal": pose_message(np.ones(3), 0),
    }.items():
        feed.receive(topic, 0.0, message)
    return feed


def words(frame):
    parts = (story.figures, story.followed, story.legend, roster.drone_table, roster.checklist)
    return story.banner(frame, "Live") + "".join(part(frame) for part in parts)


def test_topics_become_one_frame_in_city_metres():
    frame = flight().frame(0.1)
    assert frame.scene.users.tolist() == [[1000, 0], [-1000, 1000], [0, 0]]
    assert frame.scene.served.tolist() == [True, False, True]
    np.testing.assert_equal(frame.scene.goals, [[np.nan, np.nan], [1000, 1000]])  # one that holds has none
    assert frame.drones[0].checks["cf1"] == ("fail", "low: cf1")
    assert frame.followed.ends.tolist() == [[1000, 0], [-1000, 1000]]
    assert frame.spread.tolist() == [[0, 0], [1, 0]]
    for expected in (
        "Rotation 3: each drone jumps 2 clusters ahead",
        "0:01:40",
        ">25%<",
        "3.75 V",
        "for 60 s",
    ):
        assert expected in words(frame)
    assert "Copies with 1 user and cf1" in words(frame)


def test_silence_is_shown_rather_than_the_last_good_news():
    frame = flight().frame(10.0)
    assert [drone.state for drone in frame.drones] == ["offline", "offline"]
    assert "No news of the drones for 10 s" in words(frame)
    assert "jumps" not in words(frame)


def test_one_drone_in_trouble_is_named_above_the_map():
    feed = flight()
    feed.receive("swarm", 0.1, report(State.CUT, State.FLYING))
    assert "cf1 has its motors cut" in story.banner(feed.frame(0.2), "Live")


def test_a_complaint_is_shown_for_a_while():
    feed = flight()
    feed.receive(
        "diagnostics", 0.0, DiagnosticArray(status=[status_message("/recorder: disk", "full", level=1)])
    )
    feed.receive("diagnostics", 0.0, DiagnosticArray(status=[status_message("/camera", "all is well")]))
    assert feed.frame(1.0).warning == "/recorder: full"
    feed.receive("swarm", 9.0, report(State.FLYING, State.FLYING))
    feed.receive("mission", 9.0, status_message("", "", {"time": 370}))
    assert feed.frame(9.0).warning == ""


def test_a_bad_message_changes_nothing():
    feed = flight()
    before = feed.frame(0.1)
    for topic, message in (
        ("coverage", users(np.nan)),
        ("swarm", users()),
        ("mission", status_message("", "")),
    ):
        with pytest.raises(BadMessage):
            feed.receive(topic, 0.1, message)
    np.testing.assert_equal(feed.frame(0.1).scene.users, before.scene.users)
    assert words(feed.frame(0.1)) == words(before)


def test_text_from_outside_is_never_markup():
    frame = flight(MARKUP).frame(0.1)
    frame = dataclasses.replace(frame, warning=MARKUP, followed=frame.followed._replace(source=MARKUP))
    assert "<img" not in words(frame)
    assert words(frame).count("&lt;img") >= 8


def test_trails_and_history_stay_short_in_a_long_flight():
    feed, history = flight(), History()
    for step in range(200):
        feed.receive("swarm", step / 4, report(State.FLYING, State.FLYING, x=step / 1000))
    assert feed.frame(50).trails[0, 0, 0] == pytest.approx(199 - 4 * TRAIL_TIME)
    for second in range(20_000):
        history.add(second, 0.5, 4, 1)
    assert len(history.rows) <= 600
    assert history.rows[0, 0] == 0
    assert history.rows[-1, 0] > 19_900
    assert np.diff(history.rows[:, 0]).max() < 200


def test_depots_charge_and_unknown_users_are_drawn_when_a_frame_has_them():
    pytest.importorskip("viser")
    from swarm_planner.view.page.page import Page

    page = Page(ViewSettings(port=0), Area(-2000, -2000, 2000, 2000), None, "Live")
    shape, plain = page.server.scene.get_handle_by_name, flight().frame(0.1)
    extras = {"depots": np.array([[400.0, 0.0]]), "charge": np.array([0.4, np.nan])}
    full = dataclasses.replace(plain, known=np.array([True, False, True]), **extras)
    try:
        page.show(Feed(["cf1", "cf2", "cf3"], Scale(), 500.0).frame(0.0))  # before any news
        page.show(full)
        assert shape("/depots/pads").batched_positions[:, :2].tolist() == [[1, 0]]
        assert shape("/users/unknown").points[:, :2].tolist() == [[-2.5, 2.5]]
        assert not shape("/drones/2").visible
        page.show(plain)
        assert not shape("/depots/pads").visible
        assert shape("/users/uncovered").points[:, :2].tolist() == [[-2.5, 2.5]]
    finally:
        page.server.stop()
    assert words(full).count("<meter") == 1
    assert "not found yet" in words(full)
    assert "not found yet" not in words(plain)


def test_the_planner_list_keeps_a_choice_for_a_while_and_then_shows_what_flies(monkeypatch):
    pytest.importorskip("viser")
    from swarm_planner.view.page import controls
    from swarm_planner.view.page.page import Page

    page, frame = Page(ViewSettings(port=0), Area(0, 0, 1, 1), None, "Live"), flight("binary").frame(0.1)
    try:
        panel = controls.Controls(page, Mock(), ["binary", "tsp"], real_drones=False)
        panel._planner.value, shown = "tsp", []
        for now in (100.0, 104.0, 106.0):
            monkeypatch.setattr(controls, "time", Mock(monotonic=Mock(return_value=now)))
            panel.show(frame)
            shown.append(panel._planner.value)
    finally:
        page.server.stop()
    assert shown == ["tsp", "tsp", "binary"]
