import math

import numpy as np
import pytest
from scipy.interpolate import BPoly

from swarm_planner.crazyflie.virtual.state import Info


def targets(swarm, ticks):
    seen = []
    for _ in range(ticks):
        swarm.advance(0.01)
        seen.append(swarm.drones[0].target[0])
    return np.array(seen)


def test_a_new_go_to_continues_the_setpoints_position_velocity_and_acceleration(hovering):
    swarm, drone = hovering(noise=0)
    drone.go_to(2, 0, 1, 3)
    first = BPoly.from_derivatives([0, 3], [[0, 0, 0, 0], [2, 0, 0, 0]])
    assert targets(swarm, 100) == pytest.approx(first(np.arange(1, 101) / 100), abs=1e-9)

    drone.go_to(-1, 0, 1, 2)
    second = BPoly.from_derivatives([0, 2], [[first(1), first(1, 1), first(1, 2), 0], [-1, 0, 0, 0]])
    assert targets(swarm, 250) == pytest.approx(second(np.minimum(np.arange(1, 251) / 100, 2)), abs=1e-9)


def test_a_linear_go_to_keeps_one_speed_and_then_stands(hovering):
    swarm, drone = hovering(noise=0)
    drone.go_to(0.5, 0, 1, 1, linear=True)
    assert targets(swarm, 150) == pytest.approx(np.minimum(np.arange(1, 151) / 200, 0.5), abs=1e-9)


def test_a_relative_go_to_counts_from_the_setpoint_and_no_duration_jumps(hovering):
    swarm, drone = hovering()
    for _ in range(2):
        before = drone.target
        drone.go_to(0.2, 0, 0, 0, relative=True)
        swarm.advance(0.01)
        assert drone.target - before == pytest.approx([0.2, 0, 0])


def test_yaw_turns_the_short_way_and_hover_setpoints_follow_the_nose(hovering):
    swarm, drone = hovering()
    drone.go_to(0, 0, 1, 2, yaw=1.5 * math.pi)
    swarm.advance(1)
    assert -90 < drone.attitude[2] < 0
    swarm.advance(2)
    for _ in range(30):
        drone.hover_setpoint(0.4, 0.2, 1)
        swarm.advance(0.1)
    assert swarm.velocities[0] == pytest.approx([0.2, -0.4, 0], abs=0.04)


def test_takeoff_is_refused_in_flight_and_land_during_a_landing_but_go_to_ends_one(hovering):
    swarm, drone = hovering()
    assert not drone.takeoff(2, 1)
    assert drone.land(0, 3)
    swarm.advance(1)
    assert not drone.land(0, 1)
    assert not drone.takeoff(1, 1)
    assert drone.go_to(0, 0, 1, 2)
    swarm.advance(6)
    assert swarm.positions[0, 2] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("height", "falls"), [(0.0, 0), (0.5, 1)])
def test_the_motors_stop_when_a_landing_ends_wherever_that_is(hovering, height, falls):
    swarm, drone = hovering()
    drone.land(height, 3)
    swarm.advance(4)
    assert swarm.positions[0, 2] == 0
    assert swarm.record.falls == falls


def test_a_goal_that_is_not_a_number_silences_the_planner_and_the_drone_locks(hovering):
    swarm, drone = hovering()
    drone.go_to(math.nan, 0, 1, 1)
    swarm.advance(3)
    assert Info.LOCKED | Info.PLAN_DISABLED in drone.info
    assert np.isfinite(swarm.positions).all()
