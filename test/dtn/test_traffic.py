from collections import Counter

import numpy as np
import pytest

from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.dtn.traffic import Traffic
from swarm_planner.errors import InputError

USERS = np.array([2, 5, 7])


def traffic(seed=0, **options):
    return Traffic(DtnSettings(), seed=seed, **options)


def test_one_message_falls_due_each_interval():
    assert [message.time for message in traffic(start=5).until(35, USERS)] == [5, 15, 25]


def test_every_pair_of_different_present_users_is_equally_likely():
    pairs = Counter(message[1:] for message in traffic().until(60_000, USERS))
    assert set(pairs) == {(a, b) for a in USERS for b in USERS if a != b}
    assert all(900 < count < 1100 for count in pairs.values())


def test_small_steps_give_the_same_messages_as_one_call_and_another_seed_does_not():
    live = traffic()
    stepped = [message for time in np.linspace(0, 500, 777) for message in live.until(time, USERS)]
    assert stepped == traffic().until(500, USERS) != traffic(seed=1).until(500, USERS)


def test_a_spell_with_one_user_has_no_messages_and_leaves_later_ones_as_they_were():
    lonely = traffic()
    assert lonely.until(100, USERS[:1]) == []
    assert lonely.until(300, USERS) == traffic().until(300, USERS)[10:]


@pytest.mark.parametrize("time", [1e12, np.inf, np.nan])
def test_endless_traffic_is_refused(time):
    with pytest.raises(InputError, match="message_interval"):
        traffic().until(time, USERS)
