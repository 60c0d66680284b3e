import tracemalloc

import numpy as np
import pytest
from pydantic import ValidationError

from swarm_planner.dtn.network import Network, warm_up
from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.errors import InputError


def network_with(**settings):
    return Network(DtnSettings(**settings), seed=0)


def stand(network, start, end, xs):
    """Keep the nodes still on a line."""
    network.advance([start, end], [[(x, 0) for x in xs]] * 2)


def who_holds(network, message):
    return np.flatnonzero(network.holders(message)).tolist()


@pytest.mark.parametrize(
    ("settings", "delay"),
    [({}, 0.2), ({"rate": 5000}, 10), ({"min_transfer_time": 0}, 50 / 6570), ({"link": "ideal"}, 0)],
)
def test_each_hop_takes_the_longer_of_the_rate_and_the_least_time(settings, delay):
    network = network_with(**settings)
    network.send(1, 0, 2)
    stand(network, 0, 60, [0, 90, 180])
    assert network.deliveries().delays == pytest.approx([delay])


@pytest.mark.parametrize(("size", "probability"), [(5900, 1), (6100, 0)])
def test_a_transfer_that_outlasts_its_contact_is_lost_and_not_resumed(size, probability):
    network = network_with(rate=1000)
    network.send(0, 0, 1, size)
    network.advance([0, 10, 20], [[(0, 0), (x, 80)] for x in (-100, 100, -100)])  # two passes of 6 s
    assert network.deliveries().probability == probability


def test_a_message_for_the_neighbour_goes_before_all_others():
    network = network_with(rate=25_000)
    for destination in [2] * 20 + [1] + [2] * 20:
        network.send(0, 0, destination)
    stand(network, 1, 60, [0, 50, 1000])
    assert network.deliveries().delivered[20] == 2


def test_a_recipient_keeps_its_message_past_the_lifetime_and_does_not_pass_it_on():
    network = network_with(ttl=30)
    message = network.send(0, 0, 1)
    stand(network, 0, 29, [0, 90, 180])
    assert who_holds(network, message) == [0, 1]
    stand(network, 30, 31, [0, 90, 180])
    assert who_holds(network, message) == [1]


def test_an_absent_node_keeps_its_buffer_for_a_node_that_joins_later():
    network = network_with()
    network.send(0, 0, 1)
    stand(network, 0, 10, [np.nan])
    stand(network, 20, 30, [0, 50])
    assert network.deliveries().delivered == pytest.approx([20.1])


@pytest.mark.parametrize(("drop", "dropped"), [("oldest-received", 1), ("oldest-created", 0)])
def test_a_full_buffer_drops_by_its_policy(drop, dropped):
    network = network_with(buffer=50_000, drop=drop)
    network.send(0, 1, 2)
    network.send(1, 0, 2)
    stand(network, 0, 5, [0, 500, 1000])
    network.hand_over(1, 0)
    network.send(5, 0, 2)
    assert [network.holders(message)[0] for message in range(3)] == [m != dropped for m in range(3)]


@pytest.mark.parametrize("drop", ["oldest-received", "oldest-created"])
def test_full_buffers_on_a_link_of_any_speed_come_to_rest(drop):
    network = network_with(buffer=250_000, drop=drop, rate=1e300, min_transfer_time=0)
    for message in range(60):
        network.send(0, message % 6, 6)
    stand(network, 1, 2, [0, 60, 120, 180, 240, 300, 5000])
    assert sum(network.holders(message) for message in range(60)).tolist() == [10] * 6 + [0]


@pytest.mark.parametrize(("router", "holders"), [("epidemic", 30), ("spray-and-wait", 6), ("direct", 1)])
def test_the_router_sets_how_far_a_message_spreads_in_a_crowd(router, holders):
    network = network_with(router=router)
    message = network.send(0, 0, 30)
    stand(network, 0, 60, [*range(30), 5000])
    assert network.holders(message).sum() == holders


def test_prophet_relays_only_to_a_node_that_has_met_the_recipient():
    network = network_with(router="prophet")
    message = network.send(0, 0, 3)
    stand(network, 0, 10, [0, 1000, -1000, 1050])
    stand(network, 20, 30, [0, 80, -80, 1050])
    assert who_holds(network, message) == [0, 1]


def test_a_hand_over_copies_at_any_distance_and_the_target_carries_on():
    network = network_with()
    relayed, for_target = network.send(0, 0, 2), network.send(0, 0, 1)
    stand(network, 0, 10, [0, 1000, 1050])
    network.hand_over(0, 1)
    assert who_holds(network, relayed) == who_holds(network, for_target) == [0, 1]
    stand(network, 11, 12, [0, 1000, 1050])
    assert network.deliveries().delivered == pytest.approx([10.1, 10])


def test_a_hand_over_passes_on_the_copies_left_to_spray():
    network = network_with(router="spray-and-wait")
    message = network.send(0, 0, 20)
    places = [-1000, *range(19), 5000]
    stand(network, 0, 10, places)
    network.hand_over(0, 1)
    stand(network, 11, 60, places)
    assert network.holders(message)[1:].sum() == 6


def test_deliveries_list_messages_in_the_order_sent_with_future_ones_undelivered():
    network = network_with()
    assert np.isnan([network.deliveries().probability, network.deliveries().mean_delay]).all()
    assert [network.send(50, 1, 0), network.send(2, 0, 1)] == [0, 1]
    stand(network, 0, 10, [0, 50])
    result = network.deliveries()
    assert [*result.source, *result.destination, *result.created] == [1, 0, 0, 1, 50, 2]
    assert (result.probability, result.mean_delay) == pytest.approx((0.5, 0.1))
    assert who_holds(network, 0) == []


def test_memory_follows_the_live_messages_and_not_the_pairs_of_nodes():
    warm_up(DtnSettings())
    nodes = 5000
    positions = np.random.default_rng(0).uniform(0, 100_000, (1, nodes, 2))
    tracemalloc.start()
    network = network_with(ttl=5)
    for second in range(100):
        for source in range(20):
            network.send(second, source, source + 1)
        network.advance([second], positions)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < nodes * nodes // 2


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda network: network.send(4, 0, 1), "cannot be created"),
        (lambda network: network.send(np.nan, 0, 1), "cannot be created"),
        (lambda network: network.send(9, 1, 1), "no pair"),
        (lambda network: network.send(9, -1, 1), "no pair"),
        (lambda network: network.send(9, 0, 10**9), "too many"),
        (lambda network: network.send(9, 0, 1, 0), "bytes"),
        (lambda network: network.send(9, 0, 1, 20_000_001), "dtn.buffer"),
        (lambda network: network.hand_over(0, 0), "no pair"),
        (lambda network: network.holders(0), "no message"),
        (lambda network: network.advance([9], np.zeros((1, 12_001, 2))), "dtn.router=prophet"),
    ],
)
def test_a_bad_call_is_refused_and_changes_nothing(call, cause):
    network = network_with(router="prophet")
    stand(network, 0, 5, [0, 50])
    with pytest.raises(InputError, match=cause):
        call(network)
    assert (network.time, network.send(5, 0, 1)) == (5, 0)


def test_settings_refuse_a_message_larger_than_the_buffer():
    with pytest.raises(ValidationError, match="does not fit"):
        DtnSettings(buffer=1000)


def test_a_followed_message_leaves_the_time_at_which_each_node_first_had_it():
    network = Network(DtnSettings(), seed=0)
    network.send(90, 1, 0)
    network.send(2, 0, 1, follow=True)
    network.advance([0.0, 70.0], [[(0, 0), (1000, 0), (x, 0)] for x in (-200, 1200)])
    network.advance([80.0], [[(0, 0), (1000, 0), (1200, 0), (5000, 0)]])
    assert network.trails().tolist() == [pytest.approx([2, 55.1, 5.1, np.nan], nan_ok=True)]
