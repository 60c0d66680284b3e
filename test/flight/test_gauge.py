import math

import numpy as np
import pytest

from swarm_planner.flight.gauge import RESTING_VOLTAGE, Gauge

DRAIN, RESERVE, LOW = 1 / 420, 0.15, 3.2


def resting(charge):
    return np.interp(charge, np.linspace(0, 1, 11), RESTING_VOLTAGE)


def fly(drain=DRAIN, drop=0.5, sag=lambda time: 0.0, seen_at_rest=True):
    """Rows of the time, the true charge, the voltage and the estimate."""
    gauge, noise, rows = Gauge(DRAIN, RESERVE, LOW), np.random.default_rng(0), []
    if seen_at_rest:
        gauge.read(-0.3, resting(1.0), False)
    for time in np.arange(0, 0.92 / drain, 0.9):
        charge = 1 - drain * time
        voltage = resting(charge) - drop - sag(time) + noise.normal(0, 0.003)
        gauge.read(time, voltage, True)
        rows.append((time, charge, voltage, gauge.charge))
    return np.array(rows).T


@pytest.mark.parametrize(("drain", "drop"), [(DRAIN, 0.5), (1.5 * DRAIN, 0.35), (0.7 * DRAIN, 0.55)])
def test_it_follows_the_battery_and_not_the_model(drain, drop):
    _, charge, _, estimate = fly(drain, drop)
    assert np.abs(estimate - charge).max() < 0.06


def test_a_sag_of_four_seconds_changes_next_to_nothing():
    *_, estimate = fly(sag=lambda time: 0.7 * (time % 20 < 4))
    assert np.abs(estimate - fly()[-1]).max() < 0.03


def test_a_worn_battery_reads_its_reserve_before_the_failsafe_would_land_it():
    _, _, voltage, estimate = fly(drop=0.75)
    assert (voltage < LOW).any()
    assert estimate[voltage < LOW].max() < RESERVE


def test_a_drone_found_in_the_air_has_no_estimate_until_there_are_enough_readings():
    time, charge, _, estimate = fly(seen_at_rest=False)
    assert np.isnan(estimate[time < 7]).all()
    assert np.abs(estimate - charge)[time > 9].max() < 0.06


def test_without_readings_it_counts_down():
    gauge = Gauge(DRAIN, RESERVE, LOW)
    gauge.read(0, resting(0.8), False)
    for time in range(43):
        gauge.read(time, math.nan, True)
    assert gauge.charge == pytest.approx(0.7)
