"""Drives the relief with drones: their gauges, pads and need of room. It imports no ROS."""

import dataclasses

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Bools, Floats
from swarm_planner.ferry.energy.budget import check_endurance
from swarm_planner.ferry.energy.crew import NOBODY, Duty, Posts, Readings
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.relief import Relief
from swarm_planner.flight.gauge import Gauge
from swarm_planner.flight.rota import Rota
from swarm_planner.flight.spacing import goal_spacing, spread_goals
from swarm_planner.flight.supervisor import COMING_DOWN, State
from swarm_planner.flight.swarm import REPORT_TIMEOUT, SETTLING_TIME, SwarmState
from swarm_planner.nodes.setup import service_time
from swarm_planner.settings import Settings

PERIOD = 0.3  # wall s between orders

_PACE = 0.6  # of the top speed, that a drone keeps up with its starts, stops and detours
_OVER_THE_PAD = 0.05  # arena m
_MEETING_SLACK = 0.12  # arena m beyond the spacing of goals
_TURNAROUND = 6.0  # s on top of a swap: braking, the firmware's word that it is down, and the checks
_FULL = 0.9


class Shifts:
    """Each period, call `observe` and then `goals`. Each drone's pad is its row of the (N, 2) `pads`.

    A fleet that cannot last is refused with an InputError.
    """

    def __init__(self, settings: Settings, area: Area, pads: Floats) -> None:
        self._settings, self._pads, count = settings, pads, len(pads)
        scale, self._service_time = settings.scale, service_time(settings)
        energy = settings.energy.model_copy(update={"service_time": self._service_time + _TURNAROUND})
        mission = dataclasses.replace(
            settings.mission(area), epoch=scale.to_mission_time(PERIOD), speed=_PACE * settings.fleet.speed
        )
        kit = Equipment.of(energy, count, area, time_scale=scale.time, own_pads=scale.to_city(pads))
        # In the batteries' own seconds and the arena's metres, which are those that the operator has set.
        arena = Area(*map(scale.to_arena_length, area))
        self.notes = check_endurance(
            dataclasses.replace(mission, area=arena, epoch=PERIOD, speed=scale.to_arena_speed(mission.speed)),
            Equipment.of(energy, count, arena, own_pads=pads),
            settings.fleet.largest,
            scale.to_wall_time(settings.duration),
            allow_gaps=energy.allow_gaps,
        )
        meeting = goal_spacing(settings.flight.separation) + _MEETING_SLACK
        self._relief = Relief(
            mission,
            kit,
            meeting_range=max(meeting * scale.space, settings.dtn.range),
            pad_radius=_OVER_THE_PAD * scale.space,
        )
        self._gauges = [
            Gauge(drain * scale.time, reserve, settings.flight.low_battery)
            for drain, reserve in zip(kit.hover_drain.tolist(), kit.reserve.tolist(), strict=True)
        ]
        self._flown_at = np.full(count, -np.inf)
        self._berths = pads.copy()  # (N, 2) where each is to land: beside its pad, if another is on it
        self._time = 0.0
        self.rota = Rota(
            pads,
            np.full(count, np.nan),
            np.full(count, Duty.GROUNDED),
            np.full(count, NOBODY),
            np.zeros(count),
        )

    @property
    def going_home(self) -> Bools:
        return np.isin(self.rota.duties, (Duty.HOMEBOUND, Duty.LANDING))

    def observe(self, now: float, time: float, swarm: SwarmState, posts: int, *, grounded: bool) -> Posts:
        """At `now` on the swarm's clock and the mission's `time`, with this many `posts` to be held."""
        states, places = swarm.states, swarm.positions[:, :2]
        fresh = now - swarm.measured < 2 * REPORT_TIMEOUT
        for index, gauge in enumerate(self._gauges):
            gauge.read(now, swarm.voltages[index] if fresh[index] else np.nan, bool(swarm.airborne[index]))
        self._time, self.rota.charge[:] = time, [gauge.charge for gauge in self._gauges]
        self._flown_at[swarm.airborne] = now
        served = (self.rota.charge > _FULL) | (now - self._flown_at > self._service_time)
        served &= [gauge.is_settled for gauge in self._gauges]
        home = (self.rota.duties == Duty.HOMEBOUND) & (np.hypot(*(places - self._berths).T) < _OVER_THE_PAD)
        places = np.where(home[:, None], self._pads, places)
        places[now - swarm.measured > SETTLING_TIME] = np.nan
        failing = np.isin(states, list(COMING_DOWN)) & (self.rota.duties != Duty.LANDING)
        readings = Readings(
            positions=self._settings.scale.to_city(places),
            # Only a drone that has finished its climb is given a post and its messages.
            airborne=swarm.airborne & (states != State.TAKING_OFF),
            # One that is found in the air is left on post while its gauge settles.
            charge=np.where(np.isnan(self.rota.charge) & swarm.airborne, 1.0, self.rota.charge),
            ready=(states == State.READY) & swarm.on_call & fresh & served & (not grounded),
            retired=failing | (states == State.CUT),
        )
        return self._relief.observe(time, readings, posts)

    def goals(self, now: float, swarm: SwarmState, posts: Floats) -> Floats:
        """(N, 2) arena m, NaN for a drone that is off duty, from the (P, 2) arena goals of the `posts`."""
        scale, flight = self._settings.scale, self._settings.flight
        orders, on_duty = self._relief.orders(scale.to_city(posts)), swarm.on_duty(now)
        self.rota.duties[:] = orders.duties
        for giver, taker in orders.hand_overs:
            self.rota.relieved[taker], self.rota.relieved_at[taker] = giver, self._time
        wanted, goals = scale.to_arena(orders.goals), np.full((len(on_duty), 2), np.nan)
        taken = swarm.obstacles(on_duty, scale.to_arena_speed(self._settings.fleet.speed))
        home, on_post = self.going_home, orders.duties == Duty.ON_POST
        # Pads come first, and a relief makes room for the drone that it is to meet.
        for group in (on_duty & home, on_duty & on_post, on_duty & ~home & ~on_post):
            if group.any():
                goals[group] = spread_goals(wanted[group], flight.arena, flight.separation, taken)
                taken = np.vstack([taken, goals[group]])
        self._berths = np.where((on_duty & home)[:, None], goals, self._pads)
        return goals
