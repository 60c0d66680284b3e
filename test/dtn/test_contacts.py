import numpy as np
import pytest

from swarm_planner.dtn.contacts import DOWN, UP, ContactFinder
from swarm_planner.errors import InputError

NOWHERE = (np.nan, np.nan)


def contacts_of(times, positions):
    contacts, _ = ContactFinder(100).advance(times, positions)
    return sorted(zip(*contacts, strict=True))


def test_a_uav_that_passes_between_two_samples_is_seen_for_the_right_time():
    [contact] = contacts_of([0, 10], [[(0, 0), (-100, 80)], [(0, 0), (100, 80)]])
    assert contact == pytest.approx((0, 1, 2, 8))


def test_paths_that_cross_at_different_times_make_no_contact():
    assert contacts_of([0, 10], [[(-100, 0), (0, -1900)], [(1900, 0), (0, 100)]]) == []


def test_a_pair_exactly_at_the_range_stays_in_one_contact():
    assert contacts_of([0, 1, 2], [[(0, 0), (60, 80)]] * 3) == [(0, 1, 0, 2)]


def test_an_absent_node_makes_no_contact_until_it_is_back():
    here, gone = [(0, 0), (1, 1)], [(0, 0), NOWHERE]
    assert contacts_of(range(5), [here, here, gone, here, here]) == [(0, 1, 0, 1), (0, 1, 3, 4)]


def test_a_lasting_contact_is_reported_by_every_call_but_links_once():
    finder = ContactFinder(100)
    calls = [finder.advance([time], [[(0, 0), (1, 1)]]) for time in (5, 7, 8)]
    assert [(*found.start, *found.end) for found, _ in calls] == [(5, 5), (5, 7), (7, 8)]
    assert [events.kind.tolist() for _, events in calls] == [[UP], [], []]


@pytest.mark.parametrize("seed", range(6))
def test_contacts_match_a_close_look_at_every_pair(seed):
    random = np.random.default_rng(seed)
    times = np.cumsum(random.uniform(1, 10, 8))
    pace = random.choice([0, 5, 300], (1, 40, 1))
    positions = random.uniform(-500, 500, (40, 2)) + np.cumsum(pace * random.normal(size=(8, 40, 2)), axis=0)
    positions[random.random((8, 40)) < 0.05] = np.nan
    if seed % 2:
        positions[4, 0] = 3e6  # a wild fix
    contacts, events = ContactFinder(100).advance(times, positions + seed * 1e6)

    moments = random.uniform(times[0], times[-1], 400)
    where = np.apply_along_axis(lambda track: np.interp(moments, times, track), 0, positions)
    expected = np.triu(np.linalg.norm(where[:, :, None] - where[:, None], axis=-1) <= 100, 1)
    found, linked = np.zeros((2, *expected.shape), int)
    for a, b, start, end in zip(*contacts, strict=True):
        found[:, a, b] += (start <= moments) & (moments <= end)
    for time, kind, a, b in zip(*events, strict=True):
        linked[moments >= time, a, b] += {UP: 1, DOWN: -1}[kind]
    assert expected.any()
    assert (found == expected).all()
    assert (linked == expected).all()


def test_links_alternate_up_and_down_on_a_lattice_full_of_ties():
    random = np.random.default_rng(0)
    positions = 50.0 * random.integers(-3, 4, (200, 6, 2))
    positions[random.random((200, 6)) < 0.1] = np.nan
    _, events = ContactFinder(100).advance(0.1 * np.arange(200), positions)
    linked = set()
    for _, kind, a, b in zip(*events, strict=True):
        assert ((a, b) in linked) == (kind == DOWN)
        linked ^= {(a, b)}
    assert len(events.time) > 1000


@pytest.mark.parametrize(
    ("times", "positions", "cause"),
    [
        ([5], np.zeros((1, 2, 2)), "do not rise"),
        ([7, 6], np.zeros((2, 2, 2)), "do not rise"),
        ([np.nan], np.zeros((1, 2, 2)), "do not rise"),
        ([np.inf], np.zeros((1, 2, 2)), "do not rise"),
        ([], np.zeros((0, 2, 2)), "shape"),
        ([6], np.zeros((2, 2)), "shape"),
        ([6], np.zeros((1, 2, 3)), "shape"),
        ([6], np.zeros((1, 1, 2)), "fill it with NaN"),
        ([6], np.full((1, 2, 2), np.inf), "beyond"),
    ],
)
def test_bad_samples_are_refused_and_change_nothing(times, positions, cause):
    finder = ContactFinder(100)
    finder.advance([5], np.zeros((1, 2, 2)))
    with pytest.raises(InputError, match=cause):
        finder.advance(times, positions)
    contacts, events = finder.advance([6], np.zeros((1, 2, 2)))
    assert (*contacts.start, *contacts.end, len(events.time)) == (5, 6, 0)
