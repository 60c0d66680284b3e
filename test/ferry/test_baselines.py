import numpy as np
import pytest

from .flying import AREA, SPEED, Fleet, scatter


def tracks_of(planner, uavs, epochs, **settings):
    fleet = Fleet(planner, uavs, **settings)
    fleet.planner.rotation = None
    tracks = []
    for _ in range(epochs):
        fleet.fly(10)
        tracks.append(fleet.uavs)
    return np.array(tracks)


def test_uav_i_of_n_circles_the_centre_anticlockwise_at_i_over_n_of_the_largest_radius():
    x, y = (tracks_of("circular", scatter(3), 200)[100:] - AREA.centre).T
    assert np.hypot(x, y) == pytest.approx(np.repeat([[500], [1000], [1500]], 100, axis=1), rel=1e-3)
    along = np.diff(np.unwrap(np.arctan2(y, x))) * np.hypot(x, y)[:, 1:] / 10
    assert along == pytest.approx(SPEED, rel=0.01)


def test_random_waypoint_flies_all_over_the_area_with_hardly_a_pause():
    tracks = tracks_of("random-waypoint", scatter(4), 500)
    assert np.linalg.norm(np.diff(tracks, axis=0), axis=2).mean() / 10 > 0.9 * SPEED
    visits = np.histogram2d(*tracks.reshape(-1, 2).T, bins=4, range=[(0, 3000), (0, 4000)])[0]
    assert visits.all()
    assert visits.sum() == 2000


def test_random_waypoint_follows_its_seed():
    one, again, other = (tracks_of("random-waypoint", scatter(2), 5, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)
