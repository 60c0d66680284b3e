"""Plays the scheduler and the operator of one mission."""

import math
import random

import numpy as np

from swarm_planner.crazyflie.campaign.plan import CRUISE, GroundFault, Plan
from swarm_planner.crazyflie.campaign.rig import Rig
from swarm_planner.crazyflie.campaign.umpire import Outcome, Umpire
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.spacing import spread_goals
from swarm_planner.flight.supervisor import AIRBORNE, Event, State

_CONNECTING = 2.6  # s
_SECOND_CRUISE = 7.0  # s
_LANDING_TIME = 45.0  # s allowed after the order to land
_DEAF_TIME = 12.0  # s for which a pilot is left trying to land a drone that cannot hear it
_TURN = (3.0, 6.0)  # s between changes of place
_OVER_THE_PAD = 0.08  # m


def fly_mission(plan: Plan, flight: FlightSettings, noise: float) -> Outcome:
    """`noise` is that of the drones' estimates, m."""
    return _Mission(plan, flight, noise).fly()


class _Mission:
    def __init__(self, plan: Plan, flight: FlightSettings, noise: float) -> None:
        self._plan, self._flight = plan, flight
        virtual = VirtualSettings(noise=noise, brushless=plan.brushless, faults=plan.faults)
        self._rig = Rig(plan.starts, plan.radios, flight, virtual, plan.speed, plan.seed)
        self._umpire = Umpire(plan, self._rig, flight)
        self._draws = random.Random(plan.seed)
        self._order = list(range(len(plan.starts)))  # of the posts
        self._goals = plan.posts.copy()
        self._next_turn = 0.0
        self._dealt_for: list[bool] = []
        self._active: set[GroundFault] = set()
        self._tired = False

    def fly(self) -> Outcome:
        self._run_until(_CONNECTING)
        everyone, relief_at = range(len(self._plan.starts)), self._plan.relief_at
        self._rig.order(Event.TAKE_OFF, everyone if relief_at is None else everyone[:-1])
        if relief_at is not None:
            self._run_until(_CONNECTING + relief_at)
            self._take_off([everyone[-1]])
            self._tired, self._next_turn = True, 0.0
        self._run_until(_CONNECTING + CRUISE)
        self._land()
        if self._plan.second_flight:
            self._tired = False
            self._run_until(self._rig.world.time + 0.6)
            self._take_off(list(everyone))
            self._run_until(self._rig.world.time + _SECOND_CRUISE)
            self._land()
        return self._umpire.outcome()

    def _take_off(self, indices: list[int]) -> None:
        """As a bridge does, refuse while some drone's place is unknown."""
        for bridge in self._rig.bridges:
            if bridge.crew is not None and bridge.crew.swarm.located.all():
                self._rig.order(Event.TAKE_OFF, [index for index in indices if index in bridge.own])

    def _land(self) -> None:
        world, began = self._rig.world, self._rig.world.time
        while world.time < began + _LANDING_TIME:
            self._rig.order(Event.LAND)  # again and again, as a restarted bridge has not heard it
            self._run_until(world.time + 0.5)
            busy = any(pilot.state in AIRBORNE - {State.LOST} for pilot in self._rig.pilots().values())
            if not self._umpire.stranded() and (not busy or world.time > began + _DEAF_TIME):
                return

    def _run_until(self, time: float) -> None:
        while (now := self._rig.world.time) < time:
            self._play_ground_faults(now - _CONNECTING)
            if not any(fault.kind == "scheduler_killed" for fault in self._active):
                self._schedule(now)
            self._rig.run_period()
            self._umpire.watch()

    def _play_ground_faults(self, time: float) -> None:
        due = {fault for fault in self._plan.ground_faults if 0 <= time - fault.at < fault.duration}
        for fault in self._plan.ground_faults:
            if (fault in due) == (fault in self._active):
                continue
            bridge = next(bridge for bridge in self._rig.bridges if fault.drone in bridge.own)
            alike = any(other.kind == fault.kind and other.drone in bridge.own for other in due)
            if fault.kind == "bridge_killed" and alike:
                bridge.crew = None
            elif fault.kind == "bridge_killed":
                self._rig.start(bridge)
            elif fault.kind == "bridge_cut_off":
                bridge.cut_off = alike
            elif fault.kind == "emergency_stop" and fault in due:
                self._rig.order(Event.EMERGENCY, [fault.drone])
            elif fault.kind == "hold":
                for pilot in self._rig.pilots().values():
                    pilot.order(Event.HOLD) if fault in due else pilot.resume()
        self._active = due

    def _schedule(self, now: float) -> None:
        view, on_duty = self._rig.view, self._rig.view.on_duty(now)
        if now >= self._next_turn:
            self._draws.shuffle(self._order)
            self._next_turn, self._dealt_for = now + self._draws.uniform(*_TURN), []
        if on_duty.tolist() != self._dealt_for:
            self._dealt_for = on_duty.tolist()
            self._deal(now)
        for index, pilot in self._rig.pilots().items():
            if on_duty[index]:
                pilot.set_goal(self._goals[index], now)
        if self._tired and on_duty[0] and math.dist(view.positions[0, :2], self._goals[0]) < _OVER_THE_PAD:
            self._rig.order(Event.LAND, [0])

    def _deal(self, now: float) -> None:
        view, free = self._rig.view, self._rig.view.on_duty(now)
        parked = view.obstacles(free, self._plan.speed)
        if self._tired:
            free[0], self._goals[0] = False, self._plan.starts[0, :2]
            parked = np.vstack([parked, self._goals[0]])
        wanted = self._plan.posts[self._order][free]
        self._goals[free] = spread_goals(wanted, self._flight.arena, self._flight.separation, parked)
