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


def patrol(area, count, fence=None):
    """Under a planner that never moves: the longest time for which each of 300 places inside the `fence`
    went unseen, and the number of scouts at each epoch."""
    scouts, fence = Scouts(Settings().mission(area), SearchSettings(revisit=3000)), fence or area
    places = np.random.default_rng(0).uniform(fence.low, fence.high, (300, 2))
    home = np.tile(area.centre, (count, 1))
    uavs, seen, longest, borrowed = home, np.zeros(300), np.zeros(300), []
    for time in range(0, 9000, 10):
        scouts.look(time, uavs)
        seen[in_cells(places, uavs, 1000)] = time
        longest = np.maximum(longest, time - seen)
        ways = scouts.steer(time, np.arange(count), uavs, home, home) - uavs
        uavs = fence.clip(uavs + ways * (200 / np.maximum(np.hypot(*ways.T), 200))[:, None])
        borrowed.append(len(scouts.scouting))
    return longest, np.array(borrowed)


@pytest.mark.parametrize(
    ("area", "count"), [(Area(0, 0, 6000, 6000), 10), (Area(-5000, 0, 5000, 50), 3), (Area(0, 0, 90, 90), 1)]
)
def test_every_place_is_seen_and_seen_again_though_the_planner_never_moves(area, count):
    longest, borrowed = patrol(area, count)
    sweep = max(area.size.prod() / 1000, 2 * area.diameter) / 20  # s, in strips as wide as a cell's radius
    assert longest.max() <= 3000 + sweep
    assert borrowed[200:].max() <= 1
    assert borrowed[200:].mean() < 0.6


@pytest.mark.parametrize("count", [1, 4])
def test_ground_that_cannot_be_reached_takes_no_more_than_a_tenth_of_the_fleets_time(count):
    area = Area(0, 0, 8000, 8000)
    _, borrowed = patrol(area, count, fence=area.inset(3000))
    assert borrowed[0] == count
    assert 0 < borrowed[180:].mean() <= 0.101 * count
