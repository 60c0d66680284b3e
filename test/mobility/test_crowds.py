import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist, pdist

from swarm_planner.area import Area
from swarm_planner.mobility.crowds import Crowds, CrowdSettings
from swarm_planner.view.built_in_city import built_in_city

AREA = Area(-1800, -1800, 1800, 1800)
DEMO = np.arange(0, 1801, 60.0)
HOURS = np.arange(0, 6 * 3600, 97.0)


def crowds(count=4, seed=0, places=None, **settings):
    places = built_in_city().places.positions if places is None else np.array(places, float).reshape(-1, 2)
    return Crowds(places, AREA, CrowdSettings(**settings), count=count, seed=seed)


def users(model, times):
    """(times, crowds, 25, 2)"""
    return np.array([model.positions(time).reshape(-1, 25, 2) for time in times])


def test_a_restart_continues_the_same_movement():
    running = crowds()
    users(running, DEMO)
    np.testing.assert_array_equal(running.positions(900.5), crowds().positions(900.5))
    assert not np.allclose(running.positions(900.5), crowds(seed=1).positions(900.5))


def test_four_crowds_start_at_places_in_the_four_quarters():
    centres = users(crowds(), [0]).mean(axis=2)[0]
    assert len({tuple(np.sign(centre)) for centre in centres}) == 4
    assert cdist(centres, built_in_city().places.positions).min(axis=1).max() < 1


def test_only_a_uav_can_carry_a_message_between_four_crowds():
    for instant in users(crowds(), HOURS):
        assert pdist(instant.mean(axis=1)).min() >= 900
        assert all(cdist(instant[a], instant[b]).min() > 150 for a in range(4) for b in range(a))


@pytest.mark.parametrize("seed", range(10))
def test_four_crowds_keep_apart_among_random_places(seed):
    places = np.random.default_rng(seed).uniform(-1400, 1400, (20, 2))
    centres = users(crowds(places=places), HOURS).mean(axis=2)
    assert min(pdist(instant).min() for instant in centres) >= 900


def test_a_crowd_is_almost_always_connected_within_itself():
    samples = np.vstack([users(crowds(seed=seed), DEMO[::6]).reshape(-1, 25, 2) for seed in range(20)])
    whole = [connected_components(cdist(crowd, crowd) <= 150)[0] == 1 for crowd in samples]
    assert np.mean(whole) > 0.98


@pytest.mark.parametrize("count", range(1, 17))
def test_every_crowd_travels_and_none_meet(count):
    everyone = users(crowds(count), DEMO)
    centres = everyone.mean(axis=2)
    assert everyone.shape[1] == count
    assert AREA.contains(everyone).all()
    assert np.linalg.norm(centres - centres[0], axis=-1).max(axis=0).min() > (300 if count <= 4 else 150)
    assert min(pdist(instant).min(initial=np.inf) for instant in centres) > 200


@pytest.mark.parametrize("places", [[], [(0, 0)], [(5, 5)] * 6, [(9000, 0), (0, -9000)]])
def test_crowds_without_a_place_take_open_ground(places):
    centres = users(crowds(places=places), DEMO).mean(axis=2)
    assert min(pdist(instant).min() for instant in centres) >= 900
    assert np.linalg.norm(centres - centres[0], axis=-1).max(axis=0).min() > 100


@pytest.mark.parametrize("pause", [0, 180])
def test_nobody_jumps_even_where_a_route_starts_again(pause):
    steps = np.diff(users(crowds(pause=pause), np.arange(0, 9000, 10.0)), axis=0)
    assert np.linalg.norm(steps, axis=-1).max() / 10 < 2.5


def test_people_mill_about_and_the_crowd_keeps_its_spread():
    model = crowds(1, size=4000, spread=40)
    early, late = (model.positions(time) - model.positions(time).mean(axis=0) for time in (0, 1e6))
    np.testing.assert_allclose([early.std(axis=0), late.std(axis=0)], 40, rtol=0.05)
    assert np.linalg.norm(late - early, axis=1).mean() > 40


def test_at_speed_zero_everyone_stands_still():
    model = crowds(speed=0)
    np.testing.assert_array_equal(model.positions(0), model.positions(5000))


def test_the_count_in_the_settings_wins():
    model = Crowds(np.zeros((1, 2)), AREA, CrowdSettings(count=3, size=7), count=4, seed=0)
    assert model.positions(0).shape == (21, 2)


def test_a_moved_crowd_stays_where_it_was_put_and_the_others_walk_on():
    model = crowds()
    model.move(1, np.array([300.0, -200.0]))
    model.move(3, np.array([1e6, 0.0]))
    moved, usual = users(model, HOURS), users(crowds(), HOURS)
    np.testing.assert_allclose(moved[:, 1].mean(axis=1), [[300, -200]] * len(HOURS))
    np.testing.assert_array_equal(moved[:, [0, 2]], usual[:, [0, 2]])
    assert model.centres(50.0)[3].tolist() == [1800, 0]
