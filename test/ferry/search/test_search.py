import numpy as np
import pytest

from swarm_planner.area import Area
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.ferry.search.scouts import Scouts
from swarm_planner.ferry.search.settings import SearchSettings
from swarm_planner.ferry.search.sightings import Sightings, in_cells
from swarm_planner.settings import Settings

NOBODY = np.empty((0, 2)), np.empty(0, np.int64)


def test_a_user_is_remembered_with_its_age_until_it_is_found_to_have_gone():
    sightings, here, away = Sightings(100), np.array([[0.0, 0]]), np.array([[900.0, 0]])
    sightings.note(10, np.array([[5.0, 0], [0, 95]]), np.array([9, 3]), here)
    sightings.note(50, *NOBODY, away)
    known = sightings.known(60)
    assert (known.user_ids.tolist(), known.users.tolist()) == ([3, 9], [[0, 95], [5, 0]])
    assert known.ages.tolist() == [50, 50]
    sightings.note(70, *NOBODY, here)
    assert sightings.known(70).user_ids.tolist() == [3], "one at the cell's edge may be just outside"
    sightings.note(80, away, np.array([9]), away)
    assert sightings.known(80).ages.tolist() == [70, 0]


def test_contacts_are_known_only_from_inside_a_cell():
    sightings, place = Sightings(100), np.zeros((1, 2))
    sightings.note(0, np.zeros((3, 2)), np.array([0, 1, 2]), place)
    sightings.note(10, place, np.array([0]), place)
    pairs = np.array([[0, 1], [1, 2], [0, 5], [5, 6]])
    contacts = Contacts(pairs, np.zeros((4, 2), bool), np.zeros(4), np.ones(4))
    assert sightings.reported(contacts).ids.tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("area", "count"), [(Area(0, 0, 6000, 6000), 4), (Area(-9000, 0, 9000, 50), 1), (Area(0, 0, 90, 90), 2)]
)
def test_every_place_is_seen_and_seen_again_though_the_planner_never_moves(area, count):
    scouts = Scouts(Settings().mission(area), SearchSettings(revisit=3000))
    places = np.random.default_rng(0).uniform(area.low, area.high, (300, 2))
    home = np.tile(area.centre, (count, 1))
    uavs, seen, longest, borrowed = home, np.zeros(300), 0.0, []
    for time in range(0, 9000, 10):
        scouts.look(time, uavs)
        seen[in_cells(places, uavs, 1000)] = time
        longest = max(longest, time - seen.min())
        ways = scouts.steer(time, np.arange(count), uavs, home, home) - uavs
        uavs = uavs + ways * (200 / np.maximum(np.hypot(*ways.T), 200))[:, None]
        borrowed.append(len(scouts.scouting))
    assert longest <= 3000 + 1500  # due, and then the scout's flight
    assert max(borrowed[200:]) <= 1
    assert np.mean(borrowed[200:]) < 0.6
