"""The UAVs of an offline run with batteries: they take off, run down, land and are serviced."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.energy.budget import check_endurance
from swarm_planner.ferry.energy.crew import NOBODY, Duty, Posts, Readings
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.relief import Relief
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.fleet import Fleet

_SLACK = 1e-9  # s
_INSTANTS = 48  # at which the users stand in for the posts


def has_batteries(settings: Settings) -> bool:
    return settings.energy.enabled and settings.ferry.planner != "none"


def user_places(trace: Trace, duration: float) -> Floats:
    """(P, 2) m, where users are over the mission."""
    places = trace.positions(np.linspace(0, duration, _INSTANTS)).reshape(-1, 2)
    return np.asarray(places[~np.isnan(places[:, 0])])


def endurance_notes(trace: Trace, settings: Settings) -> list[str]:
    """Refuses a fleet that cannot sustain the mission, for fitted `settings`."""
    if not has_batteries(settings):
        return []
    area, posts = settings.area or trace.area, settings.fleet.largest
    return check_endurance(
        settings.mission(area),
        Equipment.of(settings.energy, settings.uavs, area),
        posts,
        settings.duration,
        area.clip(user_places(trace, settings.duration)),
        allow_gaps=settings.energy.allow_gaps,
    )


class BatteryFleet(Fleet):
    """Starts on the ground, fully charged, shared out among the depots. It only obeys the relief's orders."""

    def __init__(self, settings: Settings, area: Area) -> None:
        super().__init__(settings, area)
        count = len(self.ids)
        self.equipment = Equipment.of(settings.energy, count, area)
        self.relief = Relief(settings.mission(area), self.equipment)
        self.positions = self.goals = np.resize(self.equipment.depot_positions, (count, 2))
        self.airborne = np.zeros(count, bool)
        self.charge: Floats = np.ones(count)
        self.duties: Ints = np.full(count, Duty.PARKED)
        self._spares = settings.energy.spares
        self._depots: Ints = np.full(count, NOBODY)
        self._landing = np.zeros(count, bool)
        self._climb, self._service = np.zeros((2, count))  # s left of each
        self._lowest, self._used = 1.0, 0.0
        self._held = self._wanted = 0.0  # post-seconds
        self._holders = self._posts = 0

    def posts(self, time: float) -> Posts:
        self._posts = self._settings.size_at(time)
        ready, retired = ~self.airborne & (self._service == 0), self.ids >= self._posts + self._spares
        readings = Readings(self.positions, self.airborne, self.charge, ready, retired)
        return self.relief.observe(time, readings, self._posts)

    def head_for(self, goals: Floats) -> list[tuple[int, int]]:
        orders = self.relief.orders(self.area.clip(goals))
        landing = self.airborne & ~orders.fly
        self._climb[(orders.fly & ~self.airborne) | (landing & ~self._landing)] = self.equipment.climb_time
        self.airborne, self._landing = self.airborne | orders.fly, landing
        self.goals = np.where(orders.fly[:, None], orders.goals, self.positions)
        self.duties, self._depots = orders.duties, orders.depots
        self._holders = int(np.count_nonzero(orders.duties == Duty.ON_POST))
        return orders.hand_overs

    def fly(self, seconds: float) -> None:
        kit, speed = self.equipment, self._settings.speed
        climbing = np.minimum(self._climb, seconds)
        self._climb -= climbing
        up = np.where(self._landing, climbing, seconds * self.airborne)
        cruising = self._move(np.maximum(speed * (seconds - climbing), _SLACK)) / speed
        spent = cruising * kit.cruise_drain + (up - cruising) * kit.hover_drain
        self.charge = self.charge - spent
        self._lowest = min(self._lowest, float(self.charge.min()))
        self._used += float(spent @ kit.capacity)
        self._held += seconds * self._holders
        self._wanted += seconds * self._posts
        for uav in np.flatnonzero(self._landing & (self._climb <= _SLACK)).tolist():
            self._touch_down(uav)
        for uav in np.flatnonzero(self._service).tolist():
            self._tend(uav, seconds - up[uav])

    def figures(self) -> dict[str, float]:
        return {
            "lowest_charge": self._lowest,
            "posts_held": self._held / self._wanted,
            "reliefs": self.relief.roster.reliefs,
            "late_reliefs": self.relief.roster.late_reliefs,
            "energy_wh": self._used,
        }

    def _touch_down(self, uav: int) -> None:
        self.airborne[uav] = self._landing[uav] = False
        depot = self.equipment.depots[self._depots[uav]]
        share = 1 - self.charge[uav] if depot.charges else 1.0
        self._service[uav] = max(depot.service_time * share, _SLACK)

    def _tend(self, uav: int, seconds: float) -> None:
        self._service[uav] -= seconds
        depot = self.equipment.depots[self._depots[uav]]
        if self._service[uav] <= _SLACK:
            self._service[uav], self.charge[uav] = 0.0, 1.0
        elif depot.charges:
            self.charge[uav] += seconds / depot.service_time
