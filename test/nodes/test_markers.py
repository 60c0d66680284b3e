from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from rclpy.serialization import deserialize_message, serialize_message
from visualization_msgs.msg import Marker, MarkerArray

from swarm_planner.nodes.markers import MAX_USERS, city_markers, scene_markers
from swarm_planner.scale import Scale
from swarm_planner.view import palette
from swarm_planner.view.built_in_city import built_in_city
from swarm_planner.view.scene import Scene

SCALE = Scale(space=500)
SCENE = Scene(
    users=np.array([(100, 200), (np.nan, 0), (-300, 400)], float),
    labels=np.array([1, 0, -1]),
    served=np.array([True, True, False]),
    centroids=np.array([(100, 200)], float),
    drones=np.array([(500, 0, 300), (-500, 0, 300)], float),
    goals=np.array([(0, 1000), (np.nan, np.nan)]),
    names=["cf1", "cf2"],
    cell_range=250.0,
)


def shown(array, namespace):
    """What a subscriber would draw."""
    received = deserialize_message(serialize_message(array), MarkerArray)
    return [m for m in received.markers if m.ns == namespace and m.action == Marker.ADD]


def points(*markers):
    return np.array([(p.x, p.y, p.z) for marker in markers for p in marker.points])


def test_the_city_is_a_few_triangle_lists_in_arena_metres():
    city = built_in_city()
    city = replace(city, buildings=city.buildings[::40], roads=city.roads[:5], attribution="Survey")
    array = city_markers(city, SCALE, "world")
    surfaces = [marker for marker in array.markers if marker.type == Marker.TRIANGLE_LIST]
    assert len(surfaces) < 10
    assert all(len(m.points) % 3 == 0 and m.scale.z == 1 and m.header.frame_id == "world" for m in surfaces)
    assert np.abs(points(*shown(array, "ground"))[:, :2]).max() == pytest.approx(3.6)
    tallest = max(building.height for building in city.buildings)
    assert points(*shown(array, "buildings"))[:, 2].max() == pytest.approx(tallest / 500)
    assert {marker.text for marker in array.markers} >= {*city.places.names, "Survey"}


def test_users_have_their_clusters_colour_and_the_uncovered_are_flagged():
    array = scene_markers(SCENE, SCALE, "world")
    [users] = shown(array, "users")
    np.testing.assert_allclose(points(users)[:, :2], [(0.2, 0.4), (-0.6, 0.8)])
    expected = [palette.rgb(palette.CLUSTERS[1]), palette.rgb(palette.NO_CLUSTER)]
    np.testing.assert_allclose([(c.r, c.g, c.b) for c in users.colors], expected, atol=1e-6)
    np.testing.assert_allclose(points(*shown(array, "uncovered"))[:, :2], [(-0.6, 0.8)])


def test_each_drone_has_its_name_cell_and_goal():
    array = scene_markers(SCENE, SCALE, "world")
    assert [(m.text, m.pose.position.x) for m in shown(array, "names")] == [("cf1", 1), ("cf2", -1)]
    np.testing.assert_allclose(points(shown(array, "drones")[0]).mean(axis=0), (1, 0, 0.6), atol=1e-9)
    np.testing.assert_allclose(np.hypot(*(points(shown(array, "cells")[1])[:, :2] - (-1, 0)).T), 0.5)
    np.testing.assert_allclose(points(*shown(array, "goals")), [(0, 2, 0.6)])
    assert len(shown(array, "routes")) == 1


def test_what_is_gone_is_deleted():
    none = np.empty((0, 2))
    empty = replace(SCENE, users=none, centroids=none, drones=np.full((2, 3), np.nan))
    before, after = (scene_markers(scene, SCALE, "world").markers for scene in (SCENE, empty))
    assert len({(m.ns, m.id) for m in before}) == len(before)
    assert [(m.ns, m.id, Marker.DELETE) for m in before] == [(m.ns, m.id, m.action) for m in after]


def test_a_citys_population_is_thinned_evenly():
    labels = np.repeat([0, 1], 25_000)
    scene = replace(SCENE, users=np.column_stack([labels, labels]) * 500.0, labels=labels, served=labels >= 0)
    [users] = shown(scene_markers(scene, SCALE, "world"), "users")
    assert len(users.points) == len(users.colors) == MAX_USERS
    assert points(users)[:, 0].mean() == pytest.approx(0.5)


def test_rviz_listens_to_both_topics_and_gets_the_city_when_it_starts_late():
    config = yaml.safe_load((Path(__file__).parents[2] / "config" / "demo.rviz").read_text())
    manager = config["Visualization Manager"]
    topics = {d["Topic"]["Value"]: d["Topic"]["Durability Policy"] for d in manager["Displays"]}
    assert topics == {"city_markers": "Transient Local", "markers": "Volatile"}
    assert manager["Global Options"]["Fixed Frame"] == "world"
