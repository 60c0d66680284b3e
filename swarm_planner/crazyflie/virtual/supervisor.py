"""The firmware's supervisor, which decides whether the motors may run."""

from typing import Any

from numba.extending import register_jitable

from swarm_planner.crazyflie.virtual.state import (
    ARMING,
    CHECKING,
    CRASHED,
    DISARMED,
    FLYING,
    GOT_LOCKED,
    LANDED,
    LEVELLING,
    LOCKED,
    NEVER,
    RATE,
    READY,
    RESETTING,
)

# All in ticks.
PERIOD = RATE // 25
_LEVEL_OUT_AFTER = RATE // 2
_CUT_AFTER = 2 * RATE
_FLYING_AFTER_THRUST = 2 * RATE
_WATCHDOG = RATE
_ARMED_IDLE = 30 * RATE
_ARMED_LANDED = 3 * RATE


@register_jitable
def _next_phase(drone: Any, now: int) -> int:
    phase = drone.phase
    waited = now - drone.phase_at
    silence = now - drone.setpoint_at
    flying = now - drone.thrust_at < _FLYING_AFTER_THRUST
    starved = drone.watchdog_at != NEVER and now - drone.watchdog_at >= _WATCHDOG

    # The firmware overlooks an emergency stop in these two states, and acts on it in the next.
    if phase == LANDED:
        if waited > _ARMED_LANDED or not drone.armed:
            return RESETTING
        return FLYING if flying else LANDED
    if phase == RESETTING:
        return CHECKING

    if phase == LOCKED or drone.stop_requested or starved:
        return LOCKED
    if phase == CRASHED:
        return CRASHED if drone.crashed or drone.tumbled else CHECKING
    if phase == LEVELLING:
        if silence > _CUT_AFTER or drone.tumbled:
            return LOCKED
        return LEVELLING if silence > _LEVEL_OUT_AFTER else FLYING
    if phase == FLYING:
        if silence > _CUT_AFTER:
            return LOCKED
        if drone.tumbled:
            return CRASHED
        if not drone.armed:
            return RESETTING
        if silence > _LEVEL_OUT_AFTER:
            return LEVELLING
        return FLYING if flying else LANDED

    if drone.tumbled:
        return CHECKING
    if phase == CHECKING:
        return DISARMED
    if phase == DISARMED:
        return ARMING if drone.armed else DISARMED
    if not drone.armed or waited > _ARMED_IDLE:
        return CHECKING
    return FLYING if phase == READY and flying else READY


@register_jitable
def supervise(drone: Any, now: int) -> None:
    """Take at most one step of the state machine."""
    phase = _next_phase(drone, now)
    if phase == drone.phase:
        return
    drone.phase = phase
    drone.phase_at = now
    if phase == LOCKED:
        drone.news |= GOT_LOCKED
    if phase == CRASHED:
        drone.crashed = True
    if not ARMING <= phase <= LANDED:
        drone.armed = phase == DISARMED and drone.auto_arm
