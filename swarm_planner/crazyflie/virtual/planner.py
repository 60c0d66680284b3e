"""The firmware's high-level planner: one seventh-order polynomial for each of x, y, z and yaw."""

import math
from typing import Any

from numba import njit
from numba.extending import register_jitable

from swarm_planner.crazyflie.virtual.state import (
    DIRECT,
    PLAN_DISABLED,
    PLAN_FLYING,
    PLAN_IDLE,
    PLAN_LANDING,
    POSITION,
    TICK,
)

# How a move begins and ends: from rest, from the present motion, or at one speed throughout.
FROM_REST, SMOOTH, LINEAR = range(3)


@register_jitable
def shortest_turn(angle: float) -> float:
    """The same angle within half a turn of zero, in radians."""
    return (angle + math.pi) % (2 * math.pi) - math.pi


@register_jitable
def _sample(drone: Any, axis: int, now: int) -> tuple[float, float, float]:
    """Position, velocity and acceleration of the plan, which stands still once it has ended."""
    elapsed = (now - drone.plan_at) * TICK
    t = min(elapsed, drone.duration)
    position = velocity = acceleration = 0.0
    for power in range(7, -1, -1):
        acceleration = acceleration * t + 2 * velocity
        velocity = velocity * t + position
        position = position * t + drone.polynomial[axis, power]
    if elapsed > drone.duration:
        return position, 0.0, 0.0
    return position, velocity, acceleration


@njit(cache=True, error_model="numpy")
def plan_move(
    drones: Any, index: int, now: int, goal: tuple[float, ...], relative: int, duration: float, shape: int
) -> None:
    """Replace the plan by one to `goal` (x, y, z, yaw), with no jerk at either end.

    It starts from the old plan's setpoint, or from the estimate where no plan runs. Bit k of
    `relative` makes axis k of the goal an offset from that start.
    """
    drone = drones[index]
    for axis in range(4):
        if drone.plan in (PLAN_FLYING, PLAN_LANDING):
            start, speed, acceleration = _sample(drone, axis, now)
        elif axis < 3:
            start, speed, acceleration = drone.estimate[axis], drone.estimated_velocity[axis], 0.0
        else:
            start, speed, acceleration = drone.yaw, 0.0, 0.0
        way = goal[axis] if relative >> axis & 1 else goal[axis] - start
        if axis == 3:
            way, acceleration = shortest_turn(way), 0.0
        end_speed = way / duration if shape == LINEAR else 0.0
        if shape != SMOOTH:
            speed, acceleration = end_speed, 0.0

        for power in range(8):
            drone.polynomial[axis, power] = 0.0
        if duration <= 0:
            drone.polynomial[axis, 0] = start + way
            continue
        # What the three lowest terms leave undone at the end, with time scaled to run from 0 to 1.
        a = -acceleration * duration * duration
        v = (end_speed - speed) * duration + a
        p = way - speed * duration + a / 2
        scale = 1 / (duration * duration * duration * duration)
        drone.polynomial[axis, 0] = start
        drone.polynomial[axis, 1] = speed
        drone.polynomial[axis, 2] = acceleration / 2
        drone.polynomial[axis, 4] = (35 * p - 15 * v + 2.5 * a) * scale
        drone.polynomial[axis, 5] = (-84 * p + 39 * v - 7 * a) * scale / duration
        drone.polynomial[axis, 6] = (70 * p - 34 * v + 6.5 * a) * scale / (duration * duration)
        drone.polynomial[axis, 7] = (-20 * p + 10 * v - 2 * a) * scale / (duration * duration * duration)
    drone.plan = PLAN_FLYING
    drone.plan_at = now
    drone.duration = 0.0 if duration <= 0 else duration


@register_jitable
def follow_plan(drone: Any, now: int) -> None:
    """Hand this tick's setpoint to the commander. An idle planner asks for the motors to be off."""
    if drone.plan == PLAN_LANDING and (now - drone.plan_at) * TICK >= drone.duration:
        drone.plan = PLAN_IDLE
    if drone.plan == PLAN_DISABLED or drone.streaming:
        return
    idle = drone.plan == PLAN_IDLE
    x = y = z = yaw = 0.0
    if not idle:
        x, y = _sample(drone, 0, now)[0], _sample(drone, 1, now)[0]
        z, yaw = _sample(drone, 2, now)[0], _sample(drone, 3, now)[0]
    if not math.isfinite(x + y + z + yaw):
        drone.plan = PLAN_DISABLED
        return
    drone.setpoint[0], drone.setpoint[1], drone.setpoint[2], drone.setpoint[3] = x, y, z, yaw
    for axis in range(4):
        drone.modes[axis] = DIRECT if idle else POSITION
    drone.setpoint_at = now
