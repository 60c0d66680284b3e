"""The layers between a planner and the drones: relief and the search. It imports no ROS."""

import copy
import dataclasses
import math

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.ferry.energy.crew import NOBODY, Posts
from swarm_planner.ferry.search.scouts import Scouts
from swarm_planner.ferry.search.sightings import Known, Sightings, in_cells
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.spacing import spread_goals
from swarm_planner.nodes.planner_process import Plan
from swarm_planner.nodes.setup import Setup
from swarm_planner.nodes.shifts import Shifts


@dataclasses.dataclass
class Progress:
    """What a restarted scheduler cannot tell from the drones."""

    sightings: Sightings | None
    scouts: Scouts | None
    began: float = math.inf  # mission s, when a drone was first on duty


class Tasking:
    """Each period, call `observe` and then `goals`. Neither waits for the planner."""

    def __init__(self, setup: Setup, progress: Progress | None = None) -> None:
        self._setup, self._settings = setup, setup.settings
        settings, search = setup.settings, setup.settings.search.enabled
        self.shifts = Shifts(settings, setup.area, setup.starts[:, :2]) if settings.energy.enabled else None
        self.progress = progress or Progress(
            Sightings(settings.coverage.range) if search else None,
            Scouts(settings.mission(setup.area), settings.search) if search else None,
        )
        self.posts = Posts(np.empty(0, np.int64), np.empty((0, 2)), np.empty(0, np.int64))
        self.known: Known | None = None  # city m; None without the search

    def observe(self, now: float, situation: Situation, *, grounded: bool = False) -> None:
        """`now` is on the swarm's clock. While `grounded`, no drone is sent up."""
        scale, progress = self._settings.scale, self.progress
        time, on_duty = situation.time, situation.on_duty
        uavs = scale.to_city(situation.swarm.positions[on_duty, :2])
        if on_duty.any():
            progress.began = min(progress.began, time)
        if self.shifts:
            wanted = self._settings.fleet.size_at(self._flown(time))
            self.posts = self.shifts.observe(now, time, situation.swarm, wanted, grounded=grounded)
        else:
            self.posts = Posts(np.flatnonzero(on_duty), uavs, np.flatnonzero(on_duty))
        if progress.sightings and progress.scouts:
            users = scale.to_city(situation.users)
            heard = in_cells(users, uavs, self._settings.coverage.range)
            progress.sightings.note(time, users[heard], situation.user_ids[heard], uavs)
            progress.scouts.look(self._flown(time), uavs)
            self.known = progress.sightings.known(time)

    def question(self, situation: Situation) -> Situation:
        """The `situation` as the planner is to see it."""
        sightings = copy.deepcopy(self.progress.sightings)  # another thread sends it
        return dataclasses.replace(situation, posts=self.posts, sightings=sightings)

    def goals(self, now: float, situation: Situation, plan: Plan | None) -> Floats:
        """(N, 2) arena m, NaN for a drone that has none. A post that the `plan` lacks stays where it is."""
        scale, flight = self._settings.scale, self._settings.flight
        swarm, posts, scouts = situation.swarm, self.posts, self.progress.scouts
        goals = posts.positions.copy()
        planned = dict(zip(plan.ids, scale.to_city(plan.goals), strict=True)) if plan else {}
        for row, post in enumerate(posts.ids.tolist()):
            goals[row] = planned.get(post, goals[row])
        if scouts and self.known and (held := posts.holders != NOBODY).any():
            goals[held] = scouts.steer(
                self._flown(situation.time),
                posts.ids[held],
                posts.positions[held],
                goals[held],
                self.known.users,
            )
        if self.shifts:
            return self.shifts.goals(now, swarm, scale.to_arena(goals))
        parked = swarm.obstacles(situation.on_duty, self._setup.speed)
        spread = np.full((len(situation.on_duty), 2), np.nan)
        spread[posts.holders] = spread_goals(scale.to_arena(goals), flight.arena, flight.separation, parked)
        return spread

    def _flown(self, time: float) -> float:
        return max(time - self.progress.began, 0.0)
