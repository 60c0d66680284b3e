"""Whole swaps on the virtual drones. `pytest -s` prints the figures in docs/avoidance.md."""

import numpy as np
import pytest

from swarm_planner.flight import guidance

from .swap_cases import SEPARATION, Swap, ring, swaps
from .swap_flight import Link, fly


@pytest.fixture(scope="module")
def campaign():
    cases = swaps(506, seed=0)
    outcome = fly(cases)
    names = np.array([case.name for case in cases])
    for name in dict.fromkeys(names):
        mine = names == name
        arrival = outcome.arrival[mine & ~outcome.walled_off]
        print(
            f"\n{name:10} {mine.sum():3} swaps, {outcome.walled_off[mine].sum()} walled off, "
            f"closest {outcome.closest[mine].min():.3f} m, "
            f"wall {outcome.wall_gap[mine].min():.3f} m, "
            f"arrival {np.median(arrival):.0f} s median, {arrival.max():.0f} s worst",
            end="",
        )
    return outcome


def test_no_two_drones_come_too_close(campaign):
    assert np.flatnonzero(campaign.closest < SEPARATION).tolist() == []


def test_no_drone_leaves_the_arena(campaign):
    assert np.flatnonzero(campaign.wall_gap <= 0).tolist() == []


def test_every_drone_settles_on_its_goal_if_there_is_a_way(campaign):
    assert np.flatnonzero(np.isinf(campaign.arrival) & ~campaign.walled_off).tolist() == []
    assert np.isfinite(campaign.arrival).sum() >= 500


def test_four_drones_cross_three_metres_within_eight_seconds():
    outcome = fly([Swap("cross", ring(4, 1.5), -ring(4, 1.5), speed=0.6)] * 8)
    print(f"\ncrossing {outcome.arrival.max():.1f} s at worst")
    assert outcome.arrival.max() <= 8.0


def test_perfect_symmetry_with_no_noise_is_resolved():
    cases = [Swap("ring", ring(count, 1.5), -ring(count, 1.5), speed=0.6) for count in (2, 3, 4, 8, 16)]
    outcome = fly(cases, Link(0.0, 0.0, 0.0, 0.0, 0.0))
    assert np.isfinite(outcome.arrival).all()
    assert outcome.closest.min() >= SEPARATION


@pytest.mark.parametrize("metres", [0.6, 1.0, 1.4, 2.0])
def test_any_command_may_be_the_last_that_every_drone_gets(metres):
    outcome = fly(swaps(176, seed=1)[::7], patience=metres)
    assert outcome.closest.min() >= SEPARATION
    assert outcome.wall_gap.min() > 0


def test_going_round_is_quicker_than_jostling_with_a_drone_that_has_settled_in_a_lane(monkeypatch):
    barrier = [(0.0, y) for y in (-1.35, -0.85, -0.35)]
    starts, goals = (np.array([(x, -1.8), (0.0, -1.82), *barrier]) for x in (-1.0, 1.0))
    cases = [Swap("lane", starts, goals, speed=0.6, parked=3)] * 6
    going_round = fly(cases).arrival.mean()
    monkeypatch.setattr(guidance, "_SHUT", 0.0)
    assert going_round < 0.75 * fly(cases).arrival.mean()


def test_fast_drones_keep_apart_on_a_slow_link():
    cases = [case for case in swaps(176, seed=2) if case.speed == 1.0]
    outcome = fly(cases, Link(telemetry_delay=0.3), patience=8.0)
    print(f"\nslow link: closest {outcome.closest.min():.3f} m in {len(cases)} swaps")
    assert outcome.closest.min() >= SEPARATION


def test_without_the_filter_the_same_swaps_come_too_close(monkeypatch):
    monkeypatch.setattr(guidance, "safe_step", lambda wish, *_: wish)
    outcome = fly(swaps(176, seed=0)[::4], patience=6.0)
    print(f"\nfilter off: {(outcome.closest < SEPARATION).sum()} of {len(outcome.closest)} too close")
    assert (outcome.closest < SEPARATION).sum() >= 5
