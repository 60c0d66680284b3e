import numpy as np
import pytest

from swarm_planner.dtn.network import Network
from swarm_planner.dtn.settings import DtnSettings

from .slow_network import SlowNetwork

ROUTERS = ["epidemic", "prophet", "spray-and-wait", "direct"]
NODES = 8


def random_case(seed, count=40):
    """Wanderers who are sometimes absent, uneven steps, and messages of mixed sizes."""
    random = np.random.default_rng(seed)
    times = np.cumsum(random.uniform(2, 20, 40))
    positions = random.uniform(0, 400, (NODES, 2)) + np.cumsum(random.normal(0, 25, (40, NODES, 2)), axis=0)
    positions[random.random((40, NODES)) < 0.03] = np.nan
    messages = [
        (time, *map(int, random.choice(NODES, 2, replace=False)), int(random.integers(200, 1500)))
        for time in np.sort(random.uniform(times[0], times[-1], count))
    ]
    return times, positions, messages


def tight(**changes):
    return DtnSettings(rate=700, min_transfer_time=0.5, buffer=4000, message_size=1000, ttl=150, **changes)


def compare(settings, seed):
    times, positions, messages = random_case(seed)
    network, slow = Network(settings, seed=seed), SlowNetwork(settings, seed, messages)
    for message in messages:
        network.send(*message)
    slow.play(network.advance(times, positions), times[-1])
    np.testing.assert_array_equal(network.deliveries().delivered, slow.delivered)
    for number, (_, _, destination, _) in enumerate(messages):
        expected = [number in slow.carried[node] for node in range(NODES)]
        expected[destination] = not np.isnan(slow.delivered[number])
        assert network.holders(number).tolist() == expected
    return slow


@pytest.mark.parametrize("drop", ["oldest-received", "oldest-created"])
@pytest.mark.parametrize("router", ROUTERS)
def test_a_limited_link_matches_the_slow_network(router, drop):
    runs = [compare(tight(router=router, drop=drop), seed) for seed in range(12)]
    assert sum(run.aborted for run in runs) > 0
    assert sum(run.drops for run in runs) > 0
    assert sum(run.shuns for run in runs) > 0 or router != "epidemic"


@pytest.mark.parametrize("router", ROUTERS)
def test_an_ideal_link_matches_the_slow_network(router):
    for seed in range(6):
        compare(tight(router=router, link="ideal"), seed)


@pytest.mark.parametrize("seed", range(8))
def test_ideal_flooding_delivers_by_the_earliest_chain_of_contacts(seed):
    times, positions, messages = random_case(seed)
    network = Network(tight(link="ideal"), seed=0)
    for message in messages:
        network.send(*message)
    contacts = list(zip(*network.advance(times, positions), strict=True))
    expected = []
    for created, source, destination, _ in messages:
        earliest = np.full(NODES, np.inf)
        earliest[source] = created
        for a, b, start, end in contacts * NODES:
            if (passed := max(min(earliest[a], earliest[b]), start)) <= end:
                earliest[[a, b]] = np.minimum(earliest[[a, b]], passed)
        expected.append(earliest[destination] if earliest[destination] < created + 150 else np.nan)
    np.testing.assert_array_equal(network.deliveries().delivered, expected)


@pytest.mark.parametrize("link", ["limited", "ideal"])
@pytest.mark.parametrize("router", ROUTERS)
def test_results_do_not_depend_on_cuts_or_on_when_rows_and_messages_are_added(router, link):
    for seed in range(4):
        times, positions, messages = random_case(seed, count=900)
        positions[:20, 5:] = np.nan
        whole, cut = (Network(tight(router=router, link=link), seed=seed) for _ in range(2))
        for message in reversed(messages):
            whole.send(*message)
        whole.advance(times, positions)

        edges = np.sort(np.random.default_rng(seed).choice(np.arange(1, 40), 25, replace=False))
        for samples in np.split(np.arange(40), edges):
            for message in messages:
                if cut.time < message[0] <= times[samples[-1]]:
                    cut.send(*message)
            cut.advance(times[samples], positions[samples, : 5 if samples[-1] < 20 else NODES])

        assert cut.deliveries().probability > 0
        np.testing.assert_array_equal(cut.deliveries().delivered, whole.deliveries().delivered[::-1])
        for number in range(600, 900):
            assert (cut.holders(number) == whole.holders(899 - number)).all()
