import functools

import numpy as np
import pytest

from swarm_planner.dtn.network import Network
from swarm_planner.dtn.settings import DtnSettings

# Where each case's settings.txt departs from the defaults, besides a lifetime of 120 minutes.
CHANGES = {"slow-link": {"rate": 25_000}, "small-buffer": {"rate": 250_000, "buffer": 500_000}}


@functools.cache
def read_case(folder):
    movement = np.loadtxt(folder / "movement.one.gz", skiprows=1)
    nodes = int(movement[:, 1].max()) + 1
    messages = np.loadtxt(folder / "messages.txt", usecols=(0, 3, 4, 5), dtype=int)
    delivered = np.full(len(messages), np.nan)
    for line in (folder / "DeliveredMessagesReport.txt").read_text().splitlines()[1:]:
        time, name = line.split()[:2]
        delivered[int(name[1:])] = float(time)
    return movement[::nodes, 0], movement[:, 2:].reshape(-1, nodes, 2), messages, delivered


def ours_and_theirs(reference_data, case, seed, **changes):
    times, positions, messages, theirs = read_case(reference_data / "one" / case)
    network = Network(DtnSettings(ttl=7200, **CHANGES.get(case, {}), **changes), seed=seed)
    for message in messages:
        network.send(*message)
    network.advance(times, positions)
    return network.deliveries(), theirs


@pytest.mark.parametrize("link", ["limited", "ideal"])
@pytest.mark.parametrize("case", ["light-walkers", "light-ferries"])
def test_at_light_load_nine_in_ten_messages_arrive_within_30_s_of_the_one(reference_data, case, link):
    for seed in range(5):
        ours, theirs = ours_and_theirs(reference_data, case, seed, link=link)
        delivered_by_either = ~(np.isnan(ours.delivered) & np.isnan(theirs))
        close = np.mean(np.abs(ours.delivered - theirs)[delivered_by_either] <= 30)
        print(f"{case}, {link}, seed {seed}: {close:.1%} within 30 s")
        assert close >= 0.9


@pytest.mark.parametrize("case", CHANGES)
def test_under_load_probability_and_delay_agree_with_the_one(reference_data, case):
    for seed in range(5):
        ours, theirs = ours_and_theirs(reference_data, case, seed)
        probability, delay = np.mean(~np.isnan(theirs)), np.nanmean(theirs - ours.created)
        print(f"{case}, seed {seed}: {ours.probability:.3f} in {ours.mean_delay:.0f} s")
        assert ours.probability == pytest.approx(probability, abs=0.05)
        assert ours.mean_delay == pytest.approx(delay, rel=0.15)
