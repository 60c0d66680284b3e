import numpy as np
import pytest

from swarm_planner.flight.reckoning import Reckoning
from swarm_planner.flight.telemetry import Status, Telemetry

STAMPS = np.arange(50) * 0.04


def followed(errors=0.0, times=STAMPS, stamps=STAMPS):
    """A drone that flies along x at 1 m/s, with these errors in y."""
    reckoning = Reckoning(0.12)
    for x, y, time, stamp in np.broadcast(STAMPS, errors, times, stamps):
        reckoning.follow(
            Telemetry(time, np.array([x, y, 0.6]), np.eye(3)[0], Status.FLYING, 3.7, stamp=stamp)
        )
    return reckoning


def test_a_correction_spread_over_several_samples_is_a_jump():
    assert followed(np.interp(STAMPS, [1, 1.2], [0, 0.3])).offset == pytest.approx([0, 0.3, 0], abs=0.07)


def test_a_small_step_and_a_slow_drift_go_unnoticed():
    assert not followed(0.1 * (STAMPS > 1)).has_jumped
    assert not followed(0.1 * STAMPS).has_jumped


def test_a_link_that_turns_slow_is_no_jump():
    assert not followed(times=STAMPS + 0.3 * (STAMPS > 1)).has_jumped


def test_a_clock_that_wraps_is_no_jump():
    assert not followed(stamps=(STAMPS - 1) % (2**24 / 1000)).has_jumped
