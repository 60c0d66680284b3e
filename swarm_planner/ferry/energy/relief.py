"""Stands between a planner, which moves posts, and the UAVs that take turns to hold them."""

import cmath
import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.ferry.energy.crew import (
    FLYING,
    NOBODY,
    Duty,
    Orders,
    Post,
    Posts,
    Readings,
    Uav,
    as_complex,
    as_rows,
)
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.launches import Launches
from swarm_planner.ferry.energy.pads import Pads
from swarm_planner.ferry.energy.roster import Roster
from swarm_planner.ferry.energy.travel import Travel
from swarm_planner.ferry.planner import Mission

_TAKE_OFF_PATIENCE = 3  # times a climb and an epoch, after which another spare is sent
_LAST_RESORT = 1 / 3  # of the reserve, at which a UAV lands wherever it is


class Relief:
    """Each epoch, call `observe`, plan for the posts that it returns, and pass their goals to `orders`.

    Two UAVs within `meeting_range` can change places; the DTN range if unset. One within `pad_radius` of a
    depot is over it.
    """

    def __init__(
        self,
        mission: Mission,
        equipment: Equipment,
        *,
        meeting_range: float | None = None,
        pad_radius: float = 1e-6,
    ) -> None:
        self._travel = travel = Travel(mission.speed, mission.epoch, equipment.climb_time)
        self._uavs = [Uav(row) for row in range(len(equipment))]
        self._drains = np.maximum(equipment.hover_drain, equipment.cruise_drain).tolist()
        self._reserves = equipment.reserve.tolist()
        self._pad_radius = pad_radius
        self._pads = Pads(equipment, self._uavs, travel)
        self._launches = Launches(equipment, self._uavs, self._pads, travel)
        self.roster = Roster(travel, meeting_range or mission.dtn_range)
        # A post that stays vacant for longer than a flight across the area is hidden from the planner.
        self._grace = mission.area.diameter / mission.speed + equipment.climb_time + 2 * mission.epoch
        self._shown: list[Post] = []
        self._hand_overs: list[tuple[int, int]] = []

    def observe(self, time: float, readings: Readings, posts: int) -> Posts:
        """Take in the UAVs' state, and the number of `posts` that are wanted now."""
        elapsed, self._travel.now = max(time - self._travel.now, 0.0), time
        rows = zip(as_complex(readings.positions), *(each.tolist() for each in readings[1:]), strict=True)
        for uav, row in zip(self._uavs, rows, strict=True):
            self._read(uav, elapsed, *row)
        self.roster.resize(min(posts, sum(not uav.retired for uav in self._uavs)), self._pads.places[0])
        for uav in self._uavs:
            if uav.airborne and uav.duty in (Duty.PARKED, Duty.GROUNDED):
                uav.since, uav.depot = -math.inf, NOBODY
                self.roster.find_work(uav)
            if uav.retired and uav.duty in FLYING:
                self._turn_home(uav)
        for post in self.roster.posts:
            post.place = self._travel.advanced(post.place, post.goal, elapsed)
        self._hand_overs += self.roster.change_guard()
        self._shown = [
            post
            for post in self.roster.posts
            if post.holder or post.relief or time - post.vacated <= self._grace
        ]
        return Posts(
            ids=np.array([post.id for post in self._shown], np.int64),
            positions=as_rows([post.place for post in self._shown]),
            holders=np.array([post.holder.id if post.holder else NOBODY for post in self._shown], np.int64),
        )

    def orders(self, goals: Floats | None) -> Orders:
        """From the (N, 2) goals of the posts last observed. With None, they keep the goals that they had."""
        if goals is not None:
            for post, goal in zip(self._shown, as_complex(goals), strict=True):
                post.goal = goal
        self._pads.count_taken()
        self._bring_all_home()  # first those whose slot has come, as it has passed by the next epoch
        self._pads.update()
        self._launches.send(self.roster.posts)
        for post in self.roster.posts:
            self._steer(post)
        self._bring_all_home()
        posts = np.full(len(self._uavs), NOBODY)
        for post in self.roster.posts:
            for uav in filter(None, (post.holder, post.relief)):
                posts[uav.id] = post.id
        hand_overs, self._hand_overs = self._hand_overs, []
        return Orders(
            goals=as_rows([uav.goal for uav in self._uavs]),
            fly=np.array([uav.duty in FLYING for uav in self._uavs], bool),
            duties=np.array([uav.duty for uav in self._uavs], np.int64),
            posts=posts,
            depots=np.array([uav.depot for uav in self._uavs], np.int64),
            hand_overs=hand_overs,
        )

    def _read(
        self, uav: Uav, elapsed: float, place: complex, up: bool, charge: float, ready: bool, retired: bool
    ) -> None:
        travel, drain = self._travel, self._drains[uav.id]
        located = cmath.isfinite(place)
        uav.place = place if located else uav.place
        uav.charge = charge if math.isfinite(charge) else uav.charge - up * drain * elapsed
        uav.deadline = travel.now + (uav.charge - self._reserves[uav.id]) / drain
        uav.deadline -= travel.climb_time + travel.epoch
        patience = _TAKE_OFF_PATIENCE * (travel.climb_time + travel.epoch)
        starting = uav.duty == Duty.OUTBOUND and not uav.airborne and travel.now - uav.since <= patience
        uav.airborne, uav.retired = up and located, retired
        uav.balks = 0 if uav.airborne else uav.balks
        if uav.airborne or starting:
            return
        if uav.duty in FLYING:
            self.roster.release(uav)
            uav.depot, uav.balks = NOBODY, uav.balks + 1
        uav.goal, uav.duty = uav.place, Duty.GROUNDED
        if ready and located:
            uav.duty, uav.depot = Duty.PARKED, NOBODY

    def _steer(self, post: Post) -> None:
        travel, holder, relief = self._travel, post.holder, post.relief
        if holder is not None:
            holder.goal = post.goal
            if relief is not None:
                self._arrange_meeting(holder, relief)
            self._keep_in_reach(holder)
        if relief is not None:
            if post.holder is None:
                leaver = post.leaver if post.leaver and post.leaver.duty == Duty.HOMEBOUND else None
                relief.goal = travel.meeting(relief, leaver)[0] if leaver else post.goal
            self._keep_in_reach(relief)

    def _arrange_meeting(self, holder: Uav, relief: Uav) -> None:
        """The holder stops short of its goal if its relief could not otherwise reach it in time."""
        travel, home = self._travel, self._pads.places[holder.depot]
        latest = holder.slot - 2 * travel.epoch
        relief.goal, when = travel.meeting(relief, holder)
        if when + travel.time(relief.goal, home) <= latest:
            return

        def landing(place: complex) -> float:
            return travel.arrival(relief, place) + travel.time(place, home)

        relief.goal = travel.advanced(holder.place, holder.goal, travel.epoch)
        if landing(relief.goal) > max(latest, landing(holder.place)):
            holder.goal = relief.goal = holder.place

    def _keep_in_reach(self, uav: Uav) -> None:
        """It goes on, or else waits, only if it could still make its slot from wherever that leaves it."""
        travel, home = self._travel, self._pads.places[uav.depot]
        then = max(travel.now + travel.epoch, travel.sets_off(uav))
        onward = travel.advanced(uav.place, uav.goal, then - travel.sets_off(uav))
        if then + travel.time(onward, home) <= uav.slot:
            return
        if then + travel.time(uav.place, home) <= uav.slot:
            uav.goal = uav.place
        else:
            self._turn_home(uav)
            uav.goal = home

    def _turn_home(self, uav: Uav) -> None:
        self.roster.release(uav)
        uav.duty = Duty.HOMEBOUND

    def _bring_all_home(self) -> None:
        for uav in self._uavs:
            if uav.duty == Duty.HOMEBOUND and uav.depot != NOBODY:
                self._bring_home(uav)

    def _bring_home(self, uav: Uav) -> None:
        uav.goal, reserve = self._pads.places[uav.depot], self._reserves[uav.id]
        arrived = abs(uav.goal - uav.place) <= self._pad_radius
        if arrived and self._pads.clear_to_land(uav):
            uav.duty = Duty.LANDING
        elif uav.charge < reserve * (1 if arrived else _LAST_RESORT):
            uav.duty, uav.depot, uav.goal = Duty.LANDING, NOBODY, uav.place
