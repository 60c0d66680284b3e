"""One tick of one drone: the firmware's PID cascade, a point mass that tilts, a battery, an estimator."""

import math
from typing import Any

from numba.extending import register_jitable

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual.planner import shortest_turn
from swarm_planner.crazyflie.virtual.state import (
    DIRECT,
    FELL,
    LEVELLING,
    POSITION,
    RATE,
    TICK,
    TOOK_OFF,
    TOUCHED_DOWN,
    VELOCITY,
)

GRAVITY = 9.81
FALL_SPEED = 2.0  # m/s at touchdown: a drop from about 0.2 m
LOW_VOLTAGE, LOW_VOLTAGE_BRUSHLESS = 3.2, 3.35
SETTLED_VARIANCE, RESET_VARIANCE = 1e-4, 100.0  # m^2
# Volts at rest for a charge of 0, 10, ... 100%. The inner points are those that the firmware assumes.
RESTING_VOLTAGE = (3.3, 3.78, 3.83, 3.87, 3.89, 3.92, 3.96, 4.0, 4.04, 4.1, 4.2)

# The default gains and limits of the firmware's PID controller.
_POSITION_P, _HEIGHT_I, _TOP_SPEED = 2.0, 0.5, 1.1
_VELOCITY_P, _VELOCITY_I, _CLIMB_I, _TOP_TILT = 25.0, 1.0, 15.0, 20.0
_BASE_THRUST, _LEAST_THRUST, _TOP_THRUST = 36000.0, 20000.0, 65535.0
# Fitted to step responses of the firmware in the loop.
_TILT_P, _TILT_I, _TILT_LAG, _DRAG = 5.55, 2.79, 0.0563, 0.255
_HOVER_THRUST, _MOTOR_LAG = 36000.0, 0.05

_SAG = 0.5  # volts lost while hovering
_IDLE_LOAD = 0.02  # of the power to hover
_NOISE_MEMORY = 0.95  # from one tick to the next
_FRESH_NOISE = math.sqrt(1 - _NOISE_MEMORY**2)
_SPEED_NOISE = 3.0  # m/s for each metre of noise in position
_CONVERGENCE = 0.87  # share of the estimator's error that a tick with a position fix leaves


@register_jitable
def _clip(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


@register_jitable
def _thrust(drone: Any) -> float:
    wanted = drone.setpoint[2]
    if drone.modes[2] == DIRECT:
        return wanted
    if drone.modes[2] == POSITION:
        error = wanted - drone.estimate[2]
        drone.height_sum += error * TICK
        wanted = _clip(_POSITION_P * error + _HEIGHT_I * drone.height_sum, _TOP_SPEED)
    error = wanted - drone.estimated_velocity[2]
    drone.velocity_sum[2] += error * TICK
    thrust = _BASE_THRUST + 1000 * (_VELOCITY_P * error + _CLIMB_I * drone.velocity_sum[2])
    return min(max(thrust, _LEAST_THRUST), _TOP_THRUST)


@register_jitable
def _tilt(drone: Any, axis: int) -> float:
    if drone.phase == LEVELLING:
        return 0.0
    wanted = drone.setpoint[axis]
    if drone.modes[axis] == POSITION:
        # The PID controller ignores a plan's velocity, so it trails a moving setpoint by half a second.
        wanted = _clip(_POSITION_P * (wanted - drone.estimate[axis]), _TOP_SPEED)
    elif drone.body_frame:
        wanted = wanted * math.cos(drone.yaw) + (2 * axis - 1) * drone.setpoint[1 - axis] * math.sin(
            drone.yaw
        )
    if drone.modes[axis] == DIRECT:
        return _clip(wanted, 80.0)
    error = wanted - drone.estimated_velocity[axis]
    drone.velocity_sum[axis] += error * TICK
    return _clip(_VELOCITY_P * error + _VELOCITY_I * drone.velocity_sum[axis], _TOP_TILT)


@register_jitable
def control(drone: Any, now: int, can_fly: bool) -> None:
    """Turn the setpoint into lift, tilt and yaw."""
    thrust = _thrust(drone) if can_fly else 0.0
    lift = (thrust / _HOVER_THRUST) ** 2 if drone.charge > 0 else 0.0
    drone.lift += (lift - drone.lift) * TICK / _MOTOR_LAG
    if thrust == 0:
        drone.height_sum = drone.velocity_sum[0] = drone.velocity_sum[1] = drone.velocity_sum[2] = 0.0
        drone.tilt_sum[0] = drone.tilt_sum[1] = 0.0
        if drone.lift < 1e-6:  # decaying on into subnormal numbers would be slow
            drone.lift = 0.0
        return
    drone.thrust_at = now
    if not drone.airborne:
        return
    for axis in range(2):
        error = _tilt(drone, axis) - drone.tilt[axis]
        drone.tilt_sum[axis] += error * TICK
        rate = _TILT_P * error + _TILT_I * drone.tilt_sum[axis]
        drone.tilt_rate[axis] += (rate - drone.tilt_rate[axis]) * TICK / _TILT_LAG
        drone.tilt[axis] += drone.tilt_rate[axis] * TICK
    if drone.phase != LEVELLING and drone.modes[3] != DIRECT:
        turn = drone.setpoint[3]
        if drone.modes[3] != VELOCITY:
            turn = 6 * shortest_turn(turn - drone.yaw)
        drone.yaw = shortest_turn(drone.yaw + turn * TICK)


@register_jitable
def move(drone: Any) -> None:
    """Move the body, and note a take-off, a touchdown or a fall."""
    upright = 1.0
    for axis in range(3):
        wind = drone.wind[axis] if drone.position[2] > drone.floor else 0.0
        drone.velocity[axis] += _DRAG * (wind - drone.velocity[axis]) * TICK
    for axis in range(2):
        angle = math.radians(drone.tilt[axis])
        upright *= math.cos(angle)
        drone.velocity[axis] += GRAVITY * drone.lift * math.sin(angle) * TICK
    drone.velocity[2] += GRAVITY * (drone.lift * upright - 1) * TICK
    for axis in range(3):
        drone.position[axis] += drone.velocity[axis] * TICK

    if drone.position[2] <= drone.floor or (drone.stuck and not drone.airborne):
        if drone.airborne:
            drone.airborne = False
            drone.impact = -drone.velocity[2]
            drone.news |= FELL if drone.impact > FALL_SPEED or drone.tumbled else TOUCHED_DOWN
        drone.position[2] = drone.floor
        drone.velocity[0] = drone.velocity[1] = drone.velocity[2] = 0.0
        drone.tilt[0] = drone.tilt[1] = drone.tilt_rate[0] = drone.tilt_rate[1] = 0.0
    elif not drone.airborne and drone.position[2] > drone.floor + 0.02:
        drone.airborne = True
        drone.news |= TOOK_OFF
    for axis in range(3):
        drone.lowest[axis] = min(drone.lowest[axis], drone.position[axis])
        drone.highest[axis] = max(drone.highest[axis], drone.position[axis])


@register_jitable
def discharge(drone: Any, now: int) -> None:
    """Drain the battery, whose voltage sags with the load."""
    drone.charge = max(drone.charge - drone.drain * max(drone.lift, _IDLE_LOAD), 0.0)
    tenth = min(int(drone.charge * 10), 9)
    below, above = RESTING_VOLTAGE[tenth], RESTING_VOLTAGE[tenth + 1]
    voltage = below + (above - below) * (drone.charge * 10 - tenth) - _SAG * drone.lift - drone.sag
    drone.voltage += (voltage - drone.voltage) * 0.05
    if drone.voltage > (LOW_VOLTAGE if drone.auto_arm else LOW_VOLTAGE_BRUSHLESS):
        drone.healthy_at = now


@register_jitable
def estimate(drone: Any, now: int, draws: Floats) -> None:
    """Update what the drone believes. `draws` is (6,), standard normal."""
    fixed = drone.has_beacons or drone.has_flow or now - drone.fixed_at < RATE // 2
    if fixed:
        drone.variance = SETTLED_VARIANCE + (drone.variance - SETTLED_VARIANCE) * _CONVERGENCE
    else:
        drone.variance = min(drone.variance * 1.05, RESET_VARIANCE)
    for axis in range(6):
        drone.wander[axis] = drone.wander[axis] * _NOISE_MEMORY + draws[axis] * _FRESH_NOISE
    for axis in range(3):
        if drone.has_beacons or (drone.has_flow and axis == 2):
            drone.bias[axis] = drone.bias[axis] * _CONVERGENCE if abs(drone.bias[axis]) > 1e-9 else 0.0
        elif not fixed:
            drone.bias[axis] += 0.01 * TICK * drone.variance  # runs away, at up to 1 m/s
        elif drone.has_flow and drone.airborne:
            drone.bias[axis] += 0.5 * drone.noise * draws[axis]
        drone.offset[axis] += drone.drift[axis] * TICK
        error = drone.bias[axis] + drone.offset[axis] + drone.noise * drone.wander[axis]
        drone.estimate[axis] = drone.position[axis] + error
        error = _SPEED_NOISE * drone.noise * drone.wander[3 + axis]
        drone.estimated_velocity[axis] = drone.velocity[axis] + error
