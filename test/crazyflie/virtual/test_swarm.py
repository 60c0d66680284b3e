import math

import numpy as np
import pytest

from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import Info
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.errors import InputError


def test_a_flight_depends_on_the_seed_and_not_on_how_time_is_cut(hovering):
    whole, pieces, other = (hovering(seed=seed)[0] for seed in (1, 1, 2))
    whole.advance(3)
    other.advance(3)
    for _ in range(1000):
        pieces.advance(0.003)
    assert np.array_equal(whole.positions, pieces.positions)
    assert not np.array_equal(whole.positions, other.positions)


def test_the_estimate_is_as_noisy_as_asked(hovering):
    swarm, drone = hovering(noise=0.01)
    errors = []
    for _ in range(500):
        swarm.advance(0.5)
        errors.append(drone.estimate - swarm.positions[0])
    assert np.std(errors) == pytest.approx(0.01, rel=0.1)


@pytest.mark.parametrize(("gap", "contacts", "falls"), [(0.0, 1, 2), (0.3, 0, 0)])
def test_drones_that_touch_fall_and_those_that_pass_leave_their_distance(hovering, gap, contacts, falls):
    swarm, _ = hovering([[0, 0], [2, gap]])
    swarm.drones[0].go_to(2, 0, 1, 5)
    swarm.drones[1].go_to(0, gap, 1, 5)
    swarm.advance(7)
    assert (swarm.record.contacts, swarm.record.falls) == (contacts, falls)
    assert swarm.record.closest_approach == pytest.approx(gap, abs=0.02)
    assert all((Info.CRASHED in drone.info) == bool(contacts) for drone in swarm.drones)


def test_passing_over_another_drone_counts_as_a_close_approach(hovering):
    swarm, drone = hovering([[0, 0], [1, 0]])
    drone.go_to(2, 0, 2, 5)
    swarm.advance(7)
    assert swarm.record.contacts == 0
    assert swarm.record.closest_approach < 0.02


def test_the_battery_sags_in_flight_and_recovers_on_the_floor(hovering):
    swarm, drone = hovering()
    flying = drone.voltage
    drone.land(0, 3)
    swarm.advance(6)
    assert 3.6 < flying < drone.voltage - 0.4 < 3.8


def test_an_estimator_reset_settles_in_about_a_second():
    swarm = VirtualSwarm([[1, 2]])
    drone = swarm.drones[0]
    drone.reset_estimator()
    swarm.advance(0.5)
    assert drone.variance > 0.01
    swarm.advance(0.7)
    assert drone.variance < 0.001
    assert drone.estimate == pytest.approx([1, 2, 0], abs=0.01)


def test_a_flow_deck_starts_at_zero_unless_told_where_it_stands():
    swarm = VirtualSwarm([[1, 2]], VirtualSettings(deck="flow"))
    swarm.advance(2)
    assert swarm.drones[0].estimate == pytest.approx([0, 0, 0], abs=0.01)
    swarm.drones[0].reset_estimator((1, 2, 0))
    swarm.advance(2)
    assert swarm.drones[0].estimate == pytest.approx([1, 2, 0], abs=0.01)


def test_without_a_deck_the_estimate_runs_away_unless_positions_are_sent():
    swarm = VirtualSwarm([[1, 2], [3, 4]], VirtualSettings(deck="none"))
    for _ in range(50):
        swarm.drones[0].tell_position(1, 2, 0)
        swarm.advance(0.1)
    assert swarm.drones[0].estimate == pytest.approx([1, 2, 0], abs=0.01)
    assert swarm.drones[0].variance < 0.001 < swarm.drones[1].variance
    assert swarm.drones[1].estimate[2] > 1


@pytest.mark.parametrize("starts", [[], [1, 2], [[1]], [[0, math.nan]], np.zeros((0, 2))])
def test_bad_starts_are_refused(starts):
    with pytest.raises(InputError, match="finite x, y"):
        VirtualSwarm(starts)
