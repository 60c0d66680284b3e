import pytest

from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import Info
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm


def stream(swarm, velocity, seconds):
    for tick in range(round(seconds * 50)):
        swarm.advance(0.02 if tick else 0)
        swarm.drones[0].velocity_setpoint(*velocity)


def first(swarm, kind):
    return next(event for event in swarm.record.events if event.kind == kind)


def test_when_setpoints_stop_it_coasts_then_is_cut_and_locked_until_a_reboot(hovering):
    swarm, drone = hovering()
    stream(swarm, (0.45, 0, 0), 3)
    silent_from, x = swarm.time, swarm.positions[0, 0]
    swarm.advance(2)
    assert swarm.positions[0, 0] - x == pytest.approx(0.8, rel=0.25)
    assert swarm.positions[0, 2] > 0.9
    swarm.advance(10)
    assert first(swarm, "locked").t - silent_from == pytest.approx(2, abs=0.1)
    assert "setpoints stopped" in first(swarm, "fall").detail
    assert not drone.takeoff(1, 2)
    drone.reboot()
    assert drone.takeoff(1, 2)


def test_it_levels_out_after_half_a_second_and_recovers_if_setpoints_return(hovering):
    swarm, drone = hovering()
    drone.position_setpoint(0, 0, 1)
    swarm.advance(0.6)
    drone.shift_estimate((0.5, 0, 0))
    swarm.advance(1)
    assert abs(swarm.positions[0, 0]) < 0.05
    for _ in range(40):
        drone.position_setpoint(0, 0, 1)
        swarm.advance(0.1)
    assert swarm.positions[0, 0] == pytest.approx(-0.5, abs=0.05)


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        (lambda drone: drone.notify_setpoint_stop(), "idle"),
        (lambda drone: drone.stop_setpoint(), "thrust"),
        (lambda drone: drone.attitude_setpoint(0, 0, 0), "thrust"),
        (lambda drone: drone.emergency_stop(), "emergency stop"),
        (lambda drone: drone.arm(False), "disarmed"),
        (lambda drone: drone.set_charge(0), "flat battery"),
        (lambda drone: drone.tumble(), "tumbled"),
    ],
)
def test_these_drop_a_streamed_drone_at_once(hovering, action, reason):
    swarm, drone = hovering(brushless=True)
    stream(swarm, (0, 0, 0), 0.5)
    action(drone)
    swarm.advance(0.7)
    assert reason in first(swarm, "fall").detail


@pytest.mark.parametrize("notify", [True, False])
def test_land_after_streaming_is_ignored_without_notify_stop(hovering, notify):
    swarm, drone = hovering()
    stream(swarm, (0, 0, 0), 0.5)
    if notify:
        drone.notify_setpoint_stop()
    assert drone.land(0, 3)
    swarm.advance(4)
    assert (swarm.record.falls, Info.LOCKED in drone.info) == ((0, False) if notify else (1, True))


@pytest.mark.parametrize("notify", [True, False])
def test_a_stop_setpoint_on_the_floor_locks_without_notify_stop(hovering, notify):
    swarm, drone = hovering()
    stream(swarm, (0, 0, -0.3), 4)
    drone.stop_setpoint()
    if notify:
        drone.notify_setpoint_stop()
    swarm.advance(8)
    assert swarm.record.falls == 0
    assert drone.takeoff(1, 2) == notify


def test_a_starved_watchdog_locks_after_a_second(hovering):
    swarm, drone = hovering()
    for _ in range(5):
        swarm.advance(0.8)
        drone.feed_watchdog()
    fed = swarm.time
    swarm.advance(2)
    assert first(swarm, "locked").t - fed == pytest.approx(1, abs=0.05)
    assert "watchdog" in first(swarm, "fall").detail


def test_left_alone_it_finishes_its_move_and_hovers_until_the_battery_is_flat(hovering):
    swarm, drone = hovering()
    drone.go_to(1, 1, 1, 3)
    swarm.advance(300)
    assert swarm.positions[0] == pytest.approx([1, 1, 1], abs=0.02)
    assert not drone.battery_low
    swarm.advance(100)
    assert drone.battery_low
    assert swarm.airborne[0]
    swarm.advance(30)
    assert first(swarm, "fall").t == pytest.approx(420, abs=5)


def test_a_brushless_drone_must_be_armed_and_arming_lapses():
    swarm = VirtualSwarm([[0, 0]], VirtualSettings(brushless=True))
    drone = swarm.drones[0]
    assert not drone.takeoff(1, 2)
    assert drone.arm()
    swarm.advance(29.5)
    assert drone.can_fly
    swarm.advance(1)
    assert not drone.can_fly

    assert drone.arm()
    swarm.advance(0.1)
    assert drone.takeoff(0.5, 2)
    swarm.advance(3)
    drone.land(0, 2)
    swarm.advance(2 + 2 + 2.8)  # it counts as flying for 2 s after the motors stop
    assert Info.ARMED in drone.info
    swarm.advance(0.4)
    assert Info.ARMED not in drone.info
