from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

from swarm_planner.area import Area
from swarm_planner.view import palette
from swarm_planner.view.picture import compose, draw_picture
from swarm_planner.view.scene import Scene
from swarm_planner.view.shapes import City, Places
from swarm_planner.view.trails import draw_trail, even_steps

CITY = City(Area(-1000, -1000, 1000, 1000), (), Places(("Market",), np.zeros((1, 2))), attribution="Survey")
SCENE = Scene(
    users=np.array([(-600, 600), (600, -600), (600, -700), (0, 800)], float),
    labels=np.array([0, 1, 1, -1]),
    served=np.array([True, True, False, False]),
    centroids=np.array([(-500, 500), (500, -500)], float),
    drones=np.array([(500, 500, 600)], float),
    goals=np.full((1, 2), np.nan),
    names=["cf1"],
    cell_range=200.0,
)
TRAIL = np.linspace((-500, -500), (500, 500), 50)
pytestmark = pytest.mark.filterwarnings("error")


def test_users_and_drones_are_drawn_where_they_are(tmp_path):
    draw_picture(tmp_path / "a.png", CITY, SCENE, [TRAIL], title="", caption="")
    image = imread(tmp_path / "a.png")[::-1, :, :3]
    axes = compose(CITY, SCENE, [TRAIL], title="", caption="").axes[0]

    def shows(colour, point):
        x, y = axes.transData.transform(point) * image.shape[1] / axes.figure.bbox.width
        patch = image[int(y) - 9 : int(y) + 10, int(x) - 9 : int(x) + 10]
        return (np.abs(patch - palette.rgb(colour)).max(axis=-1) < 0.05).any()

    for user, label, served in zip(SCENE.users, SCENE.labels, SCENE.served, strict=True):
        assert shows(palette.cluster_colour(label), user)
        assert shows(palette.UNCOVERED, user) != served
    assert shows(palette.drone_colour(0), (500, 500))


def test_the_legend_counts_users_and_the_map_is_credited():
    figure = compose(CITY, SCENE, [TRAIL], title="Title", caption="Caption")
    texts = {text.get_text() for text in figure.findobj(Text)}
    assert {"Cluster 2 (2)", "No cluster (1)", "Not covered (2)", "200 m", "Survey", "Market", "cf1"} <= texts


def test_names_stay_plain_text_whatever_the_users_matplotlib_settings(tmp_path):
    name = r"$\nope{$ 東京"
    city = replace(CITY, places=Places((name,), np.zeros((1, 2))), attribution=name)
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        draw_picture(
            tmp_path / "a.png", city, replace(SCENE, names=[name]), [TRAIL], title=name, caption=name
        )
    assert imread(tmp_path / "a.png").shape[:2] == (1302, 1904)


def test_a_flight_that_never_began_still_has_a_picture(tmp_path):
    none, lost = np.empty((0, 2)), np.full((2, 3), np.nan)
    scene = Scene(none, np.empty(0, int), np.empty(0, bool), none, lost, lost[:, :2], ["a", "b"], 100.0)
    draw_picture(tmp_path / "a.png", CITY, scene, [none, lost[:, :2]], title="", caption="")
    assert imread(tmp_path / "a.png").std() > 0


def test_hovering_leaves_no_scribble():
    assert len(even_steps(np.random.default_rng(0).normal(0, 1, (500, 2)), 10.0)) == 1


@pytest.mark.parametrize("way", [1, -1])
def test_arrows_point_the_way_the_drone_flew(way):
    axes = Figure().add_subplot()
    draw_trail(axes, even_steps(way * TRAIL, 10.0), "#000000", width=1, arrow=10, every=40)
    heads = np.array([path.vertices for path in axes.collections[-1].get_paths()])
    assert len(heads) >= 3
    np.testing.assert_array_equal(np.sign(heads[:, 0] - heads[:, 2]), way)
