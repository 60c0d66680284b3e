"""Joins a planner, which works in the city, to drones that need room in the arena."""

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.planner import Observation, Planner
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.spacing import spread_goals
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.scale import Scale


class Dispatcher:
    def __init__(self, planner: Planner, scale: Scale, settings: FlightSettings) -> None:
        self.planner = planner
        self._scale = scale
        self._settings = settings

    def goals(
        self,
        mission_time: float,
        swarm: SwarmState,
        on_duty: Bools,
        centroids: Floats,
        users: Floats,
        ids: Ints,
    ) -> Floats:
        """(D, 2) goals for the drones `on_duty`. They, `centroids` and `users` are in arena metres."""
        # A drone without commands may be anywhere between its last known place and its last target.
        parked = np.linspace(swarm.positions[~on_duty, :2], swarm.targets[~on_duty], 5).reshape(-1, 2)
        # The planner judges arrival against centroids, so it is shown ones that drones can reach.
        observation = Observation(
            time=mission_time,
            users=self._scale.to_city(users),
            user_ids=ids,
            uavs=self._scale.to_city(swarm.positions[on_duty, :2]),
            uav_ids=np.flatnonzero(on_duty),
            centroids=self._scale.to_city(self._spread(centroids, parked)),
        )
        goals = np.asarray(self.planner.plan(observation), dtype=np.float64)
        if goals.shape != observation.uavs.shape or not np.isfinite(goals).all():
            raise ValueError(f"the planner must return finite goals of shape {observation.uavs.shape}")
        return self._spread(self._scale.to_arena(goals), parked)

    def _spread(self, points: Floats, parked: Floats) -> Floats:
        return spread_goals(points, self._settings.arena, self._settings.separation, parked)
