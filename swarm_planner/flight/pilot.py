"""Flies one drone: feeds its supervisor, and turns the supervisor's state into commands."""

import math
from dataclasses import replace

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.flight.commands import Arm, Command, CutMotors, GoTo, TakeOff
from swarm_planner.flight.guidance import Guidance, Move
from swarm_planner.flight.hazards import HEIGHT_TOLERANCE, Hazards
from swarm_planner.flight.landing import PATIENCE, Landing
from swarm_planner.flight.preflight import START_TOLERANCE, Preflight
from swarm_planner.flight.reckoning import Reckoning
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import AIRBORNE, COMING_DOWN, REASONS_TO_LAND, Event, State, decide
from swarm_planner.flight.swarm import SETTLING_TIME, SwarmState
from swarm_planner.flight.telemetry import Status, Telemetry
from swarm_planner.flight.traffic import Traffic

GOAL_TIMEOUT = 2.0  # s
CLIMB_SPEED = 0.35  # m/s on average
ARMING_TIMEOUT = 5.0  # s, with the wait for clear air above
CLIMB_SLACK = 2.0  # s that a take-off may overrun
BRAKING_TIME = 1.0  # s at least
RESTING_SPEED = 0.08  # m/s
COMMITTED = 0.25  # m above the floor, under which a landing is not broken off for another drone

_REFLEXES = 3  # times that the answer to a jump is sent
_AFTER_JUMP = 0.5  # s in which the drone's target may not have followed the jump yet
_UPSET = Status.TUMBLED | Status.CRASHED


class Pilot:
    def __init__(self, index: int, start: Floats, settings: FlightSettings, speed: float) -> None:
        self.index = index  # row in the swarm
        self.state = State.OFFLINE
        self.reason = Event.LINK_STALE.value
        self.target = np.array(start[:2], dtype=np.float64)  # (2,) arena m
        self.fix: Telemetry | None = None  # the latest telemetry, with the position that we believe
        self.preflight = Preflight()
        self._settings = settings
        self._start = self._stand = np.array(start, dtype=np.float64)  # (3,); where it last landed
        self._ground = float(start[2])
        self._height = settings.height  # of its moves
        self._climb_time = max(1.5, (settings.height - self._ground) / CLIMB_SPEED)
        self._guidance = Guidance(settings.arena, settings.separation, speed)
        self._hazards = Hazards(settings, self._ground)
        self._landing = Landing(settings, self._ground)
        self._reckoning = Reckoning(settings.jump_limit)
        self._sample: Telemetry | None = None  # the latest as it came
        self._reflexes = 0
        self._latched: set[Event] = set()
        self._goal, self._goal_time = self.target.copy(), -math.inf
        self._entered = 0.0  # when the present state began
        self._well_at = 0.0  # when no fault last kept it from its mission
        self.ended_by: Event | None = None  # why this flight ends, or the last one did
        self._ended_at = math.inf  # when it first tried to land
        self._found_flying = False

    def set_goal(self, goal: Floats, now: float) -> None:
        """Head for the (2,) `goal`. A goal that is not renewed goes stale, and the drone holds."""
        self._goal, self._goal_time = goal, now

    def order(self, order: Event) -> None:
        """One of TAKE_OFF, HOLD, LAND or EMERGENCY. An order that does not apply is forgotten."""
        self._latched.add(order)
        if order is Event.LAND:  # on the ground it would be forgotten, and the take-off would go ahead
            self._latched.discard(Event.TAKE_OFF)

    def resume(self) -> None:
        self._latched.discard(Event.HOLD)

    def sense(self, sample: Telemetry) -> None:
        """Take in telemetry. A sample may be given more than once."""
        if self._sample is not None and (sample is self._sample or sample.time < self._sample.time):
            return
        self._sample, airborne = sample, self.state in AIRBORNE
        if (airborne or self._reckoning.has_jumped) and self._reckoning.follow(sample) and airborne:
            self._latched.add(Event.JUMPED)
            self._reflexes = _REFLEXES
        fix = self._reckoning.corrected(sample)
        if not airborne:
            # Upside down, or with no positioning, a drone on the floor thinks that it is travelling.
            lying = self.fix is not None and self._hazards.is_down(self.fix)
            if lying and self.fix is not None and (sample.blind or sample.status & _UPSET):
                fix = replace(fix, position=self.fix.position, velocity=np.zeros(3))
            self.target = fix.position[:2]
        self.fix = fix

    def reflex(self) -> Command | None:
        """After a jump in the estimate, the step of the target that keeps the drone where it is."""
        if not self._reflexes or self.fix is None:
            return None
        self._reflexes -= 1
        down = self._hazards.is_down(self.fix)
        # Once a landing has ended, a `go_to` would start the motors again.
        landed = self.state is State.LANDING and down and not self._landing.is_under_way(self.fix.time)
        if self.state not in AIRBORNE - {State.LOST} or self.fix.blind or landed:
            return None
        if self.state is State.LANDING:  # A `go_to` breaks it off.
            self._landing.begin(self.fix.time, on_the_floor=down)
        level = self.state in (State.TAKING_OFF, State.LANDING)
        return self._go(Move(self.target, 0.0), float(self.fix.position[2]) if level else self._height)

    def supervise(self, now: float, swarm: SwarmState, traffic: Traffic) -> None:
        events = self._hazards.events(now, self.state, self.fix, complex(*self.target.tolist()))
        obstacle = None
        if self.fix is not None and self._sample is not None and Event.LINK_STALE not in events:
            events |= self._progress(now, self.fix) | self._obstruction(now, self.fix, swarm, traffic, events)
            if self.state not in AIRBORNE and (obstacle := self._preflight(self._sample)):
                events.add(Event.NOT_READY)
        events |= self._timeouts(now, swarm)
        self._latched |= events.intersection(REASONS_TO_LAND)
        if Event.LINK_DEAD in events:
            self.ended_by = self.ended_by or Event.LINK_DEAD
        state, cause = decide(self.state, events | self._latched)
        if state is not self.state:
            self._enter(state, cause, now)
        self.reason = self._explain(cause, obstacle)
        self._latched.discard(Event.TAKE_OFF)
        if self.state not in AIRBORNE and self.state is not State.OFFLINE:
            self._latched &= {Event.EMERGENCY}

    def command(self, now: float, traffic: Traffic) -> Command | None:
        if (reflex := self.reflex()) is not None:
            return reflex
        match self.state:
            case State.ARMING:
                return Arm()
            case State.TAKING_OFF if self.fix is not None and self._has_yet_to_rise(self.fix):
                return TakeOff(self._settings.height, self._climb_time)  # the firmware ignores repeats
            case State.FLYING:
                return self._go(self._guidance.steer(traffic, self.index, self._goal), self._height)
            case State.HOLDING | State.BRAKING:
                return self._go(self._guidance.brake(traffic, self.index), self._height)
            case State.LANDING if self.fix is not None and Status.FLYING in self.fix.status:
                if self._landing.is_overdue(now):
                    self._landing.begin(now)
                return self._landing.command(now, float(self._reckoning.offset[2]))
            case State.LOST:  # It may hear us although we cannot hear it.
                return self._landing.command(now, float(self._reckoning.offset[2]))
            case State.CUT if Event.EMERGENCY in self._latched:
                return CutMotors()
        return None

    def _has_yet_to_rise(self, fix: Telemetry) -> bool:
        # Preflight passes a standing drone whose height reads too high to count as down.
        return self._hazards.is_down(fix) or Status.FLYING not in fix.status

    def _preflight(self, sample: Telemetry) -> str | None:
        places = (self._start, self._stand)
        if (
            self._reckoning.has_jumped
            and min(math.dist(sample.position, at) for at in places) < START_TOLERANCE
        ):
            self._reckoning = Reckoning(self._settings.jump_limit)
        return self.preflight.obstacle(sample, *places)

    def _timeouts(self, now: float, swarm: SwarmState) -> set[Event]:
        state, elapsed = self.state, now - self._entered
        no_goal = now - self._goal_time > GOAL_TIMEOUT
        # With no goals we may be cut off, and never hear the end of an operator's hold.
        if state not in (State.HOLDING, State.LOST) or (Event.HOLD in self._latched and not no_goal):
            self._well_at = now
        if state not in AIRBORNE and state is not State.ARMING:
            return set()
        # After a restart, a drone that has not answered yet could be anywhere.
        unknown = swarm.unsettled(now).any() or (self._found_flying and not swarm.located.all())
        allowed = {State.ARMING: ARMING_TIMEOUT, State.TAKING_OFF: self._climb_time + CLIMB_SLACK}
        dead = state is State.LOST and elapsed > SETTLING_TIME
        late = self.fix if dead and self.fix is not None and self.fix.time > self._entered + 1 else None
        found = {
            Event.GOAL_STALE: no_goal,
            Event.PEERS_STALE: unknown,
            Event.TAKE_OFF_FAILED: elapsed > allowed.get(state, math.inf),
            Event.LINK_DEAD: dead,
            Event.HELD_TOO_LONG: now - self._well_at > self._settings.hold_timeout,
            Event.DONE: late is not None and Status.FLYING not in late.status,
        }
        return {event for event, true in found.items() if true}

    def _progress(self, now: float, fix: Telemetry) -> set[Event]:
        elapsed = now - self._entered
        match self.state:
            case State.ARMING:
                done = Status.CAN_FLY in fix.status
            case State.TAKING_OFF if elapsed > self._climb_time + CLIMB_SLACK / 2 and self._hazards.is_down(
                fix
            ):
                return {Event.TAKE_OFF_FAILED}
            case State.TAKING_OFF:
                there = abs(fix.position[2] - self._settings.height) < HEIGHT_TOLERANCE
                done = elapsed > self._climb_time and there and Status.FLYING in fix.status
            case State.BRAKING:
                resting = math.hypot(*fix.velocity[:2]) < RESTING_SPEED
                done = elapsed > SETTLING_TIME or (resting and elapsed > BRAKING_TIME)
            case State.LANDING:
                done = Status.FLYING not in fix.status
            case State.CUT:
                if Status.LOCKED in fix.status:
                    self._latched.discard(Event.EMERGENCY)
                done = Event.EMERGENCY not in self._latched and Status.LOCKED not in fix.status
            case _:
                done = False
        return {Event.DONE} if done else set()

    def _obstruction(
        self, now: float, fix: Telemetry, swarm: SwarmState, traffic: Traffic, events: set[Event]
    ) -> set[Event]:
        """Whether the way up, or down, is barred."""
        if self.state is State.ARMING:
            room = traffic.gaps(self.index) - traffic.margins
            barred = bool((room[swarm.airborne] < self._settings.separation).any())
        elif self.state in COMING_DOWN:
            waited = now - self._ended_at
            jumped = now - self._reckoning.jumped_at < _AFTER_JUMP and not self._hazards.is_down(fix)
            outside = Event.OUT_OF_BOUNDS in events and self.state is State.BRAKING
            barred = waited < PATIENCE and (jumped or outside)
            if fix.position[2] > self._ground + COMMITTED or self.state is State.BRAKING:
                below = traffic.gaps(self.index)[~swarm.cruising]
                barred |= bool((below < self._landing.room_needed(waited)).any())
        else:
            barred = False
        return {Event.OBSTRUCTED} if barred else set()

    def _enter(self, state: State, cause: Event | None, now: float) -> None:
        before, self.state, self._entered = self.state, state, now
        if state is State.ARMING or (state in AIRBORNE and before not in AIRBORNE):
            self.ended_by, self._ended_at, self._height = None, math.inf, self._settings.height
        if state in AIRBORNE:  # or the first report after the landing would tell of the air
            self.preflight.checklist = ()
        if cause is Event.MOTORS_ON:
            self._latched.add(Event.LAND)
        if cause in (*REASONS_TO_LAND, Event.MOTORS_ON):
            self.ended_by = self.ended_by or cause
        if state in COMING_DOWN:
            self._ended_at = min(self._ended_at, now)
        if state is State.CUT:
            self._latched.add(Event.EMERGENCY)
            self.ended_by = cause
        if self.fix is None:
            return
        if state is State.HOLDING and before not in AIRBORNE:
            self._found_flying = True
        elif state is State.BRAKING and before is State.LANDING:
            self._height = min(max(float(self.fix.position[2]), self._ground + COMMITTED), self._height)
        elif state is State.LANDING:
            never_rose = before is State.TAKING_OFF or before not in AIRBORNE
            self._landing.begin(now, on_the_floor=never_rose and self._hazards.is_down(self.fix))
        elif state is State.LOST:
            self._landing.begin(now + SETTLING_TIME)
        elif state not in AIRBORNE and state is not State.CUT and before in AIRBORNE:
            self._stand, self._found_flying = self.fix.position, False

    def _explain(self, cause: Event | None, obstacle: str | None) -> str:
        ended = "" if self.ended_by is None else self.ended_by.value
        if self.state is State.GROUNDED and obstacle:
            return obstacle
        if self.state in (State.GROUNDED, State.READY):
            return f"its last flight ended: {ended}" if self.ended_by not in (None, Event.LAND) else ""
        if self.state in COMING_DOWN or self.state is State.CUT:
            return f"{ended}; {cause.value}" if cause is Event.OBSTRUCTED else ended
        return "" if cause is None or cause is Event.DONE else cause.value

    def _go(self, move: Move, height: float) -> GoTo:
        self.target = move.target
        x, y, z = self._reckoning.offset.tolist()
        return GoTo(float(move.target[0]) + x, float(move.target[1]) + y, height + z, move.duration)
