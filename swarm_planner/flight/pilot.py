"""Flies one drone: feeds its supervisor, and turns the supervisor's state into commands."""

import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.flight.commands import Arm, Command, CutMotors, GoTo, Land, TakeOff
from swarm_planner.flight.guidance import Guidance, Move
from swarm_planner.flight.hazards import GROUND_CLEARANCE, Hazards
from swarm_planner.flight.preflight import Preflight
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, REASONS_TO_LAND, Event, State, decide
from swarm_planner.flight.swarm import SETTLING_TIME, SwarmState
from swarm_planner.flight.telemetry import Status, Telemetry
from swarm_planner.flight.traffic import Traffic

GOAL_TIMEOUT = 2.0  # s
CLIMB_SPEED = 0.35  # m/s on average
DESCENT_SPEED = 0.22  # m/s; the drone trails its plan, and the motors stop when the plan ends
REPEAT_TIME = 1.0  # s for which a take-off or landing is sent again; the firmware ignores repeats
ARMING_TIMEOUT = 2.0  # s
RESTING_SPEED = 0.08  # m/s


class Pilot:
    def __init__(self, index: int, start: Floats, settings: FlightSettings, speed: float) -> None:
        self.index = index  # row in the swarm
        self.state = State.OFFLINE
        self.reason = Event.LINK_STALE.value
        self.target = np.array(start[:2], dtype=np.float64)  # (2,) arena m
        self._settings = settings
        self._ground = float(start[2])
        self._stand = np.array(start, dtype=np.float64)  # (3,) where it should be while on the ground
        self._climb_time = max(1.5, settings.height / CLIMB_SPEED)
        self._descent_time = max(2.0, settings.height / DESCENT_SPEED)
        self._guidance = Guidance(settings.arena, settings.separation, speed)
        self._hazards = Hazards(settings, self._ground)
        self._preflight = Preflight()
        self._latched: set[Event] = set()
        self._goal = self.target.copy()
        self._goal_time = -math.inf
        self._entered = 0.0  # when the present state began
        self._entry_height = self._ground
        self._found_flying = False

    def set_goal(self, goal: Floats, now: float) -> None:
        """Head for the (2,) `goal`. A goal that is not renewed goes stale, and the drone holds."""
        self._goal, self._goal_time = goal, now

    def order(self, order: Event) -> None:
        """One of TAKE_OFF, HOLD, LAND or EMERGENCY. An order that does not apply is forgotten."""
        self._latched.add(order)

    def resume(self) -> None:
        self._latched.discard(Event.HOLD)

    def supervise(self, now: float, telemetry: Telemetry | None, swarm: SwarmState) -> None:
        events = self._hazards.events(now, self.state, telemetry) | self._mission_events(now, swarm)
        obstacle = None
        if telemetry is not None and Event.LINK_STALE not in events:
            events |= self._progress(now - self._entered, telemetry)
            if self.state not in AIRBORNE and (obstacle := self._preflight.obstacle(telemetry, self._stand)):
                events.add(Event.NOT_READY)
            if Status.LOCKED in telemetry.status and self.state is State.CUT:
                self._latched.discard(Event.EMERGENCY)
        self._latched |= events.intersection(REASONS_TO_LAND)
        state, cause = decide(self.state, events | self._latched)
        # A landing keeps the reason for which it began.
        landing = cause is Event.DONE and self.state is State.BRAKING
        if cause is Event.NOT_READY and obstacle:
            self.reason = obstacle
        elif cause is not None and not landing and (state is not self.state or state is State.HOLDING):
            self.reason = "" if cause is Event.DONE else cause.value
        if state is not self.state:
            self._enter(state, now, telemetry)
        self._latched.discard(Event.TAKE_OFF)
        if self.state not in AIRBORNE and self.state is not State.OFFLINE:
            self._latched &= {Event.EMERGENCY}
            if telemetry is not None:
                self.target = telemetry.position[:2]

    def command(self, now: float, telemetry: Telemetry | None, traffic: Traffic) -> Command | None:
        elapsed = now - self._entered
        match self.state:
            case State.ARMING:
                return Arm()
            case State.TAKING_OFF if elapsed < REPEAT_TIME:
                return TakeOff(self._settings.height, self._climb_time)
            case State.FLYING:
                return self._go(self._guidance.steer(traffic, self.index, self._goal))
            case State.HOLDING | State.BRAKING if elapsed < REPEAT_TIME:
                return self._go(self._guidance.brake(traffic, self.index))
            case State.LANDING if elapsed < REPEAT_TIME or self._still_aloft(telemetry):
                return Land(self._ground, self._descent_time)
            case State.LOST if SETTLING_TIME < elapsed < SETTLING_TIME + REPEAT_TIME:
                # It may hear us although we cannot hear it.
                return Land(self._ground, self._descent_time)
            case State.CUT if Event.EMERGENCY in self._latched:
                return CutMotors()
        return None

    def _mission_events(self, now: float, swarm: SwarmState) -> set[Event]:
        events = set()
        if self.state not in AIRBORNE:
            return {Event.TAKE_OFF_FAILED} if self._is_overdue(State.ARMING, now, ARMING_TIMEOUT) else set()
        if now - self._goal_time > GOAL_TIMEOUT:
            events.add(Event.GOAL_STALE)
        # After a restart, a drone that has not answered yet could be anywhere.
        if swarm.unsettled(now).any() or (self._found_flying and not swarm.located.all()):
            events.add(Event.PEERS_STALE)
        if self._is_overdue(State.TAKING_OFF, now, self._climb_time + 2.0):
            events.add(Event.TAKE_OFF_FAILED)
        if self._is_overdue(State.LOST, now, SETTLING_TIME):
            events.add(Event.LINK_DEAD)
        if Event.HOLD not in self._latched and self._is_overdue(
            State.HOLDING, now, self._settings.hold_timeout
        ):
            events.add(Event.HELD_TOO_LONG)
        return events

    def _is_overdue(self, state: State, now: float, limit: float) -> bool:
        return self.state is state and now - self._entered > limit

    def _progress(self, elapsed: float, telemetry: Telemetry) -> set[Event]:
        height = float(telemetry.position[2])
        match self.state:
            case State.ARMING:
                done = Status.CAN_FLY in telemetry.status
            case State.TAKING_OFF:
                done = elapsed > self._climb_time and abs(height - self._settings.height) < 0.15
            case State.BRAKING:
                resting = math.hypot(*telemetry.velocity[:2]) < RESTING_SPEED
                done = elapsed > SETTLING_TIME or (resting and elapsed > REPEAT_TIME)
            case State.LANDING:
                down = height < self._ground + GROUND_CLEARANCE or Status.FLYING not in telemetry.status
                done = down and elapsed > self._descent_time + 0.3
            case State.CUT:
                done = Event.EMERGENCY not in self._latched and Status.LOCKED not in telemetry.status
            case _:
                done = False
        return {Event.DONE} if done else set()

    def _enter(self, state: State, now: float, telemetry: Telemetry | None) -> None:
        if telemetry is not None:
            self._entry_height = float(telemetry.position[2])
            if self.state is State.OFFLINE and state is State.HOLDING:
                self._found_flying = True
                self.target = telemetry.position[:2]
            if self.state in AIRBORNE and state is State.GROUNDED:
                self._stand = telemetry.position
                self._found_flying = False
        if state is State.CUT:
            self._latched.add(Event.EMERGENCY)
        self.state, self._entered = state, now

    def _still_aloft(self, telemetry: Telemetry | None) -> bool:
        """Whether the landing was never heard. Sent on the ground, it would start the motors again."""
        lowest = max(self._entry_height - 0.05, self._ground + GROUND_CLEARANCE)
        return telemetry is not None and bool(telemetry.position[2] > lowest)

    def _go(self, move: Move) -> GoTo:
        self.target = move.target
        return GoTo(float(move.target[0]), float(move.target[1]), self._settings.height, move.duration)
