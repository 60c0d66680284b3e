"""Joins a planner, which works in the city, to drones that need room in the arena."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.dtn.contacts import ContactFinder
from swarm_planner.errors import RunError
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.ferry.planner import Observation, Planner
from swarm_planner.flight.roster import Roster
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.spacing import spread_goals
from swarm_planner.scale import Scale


class Dispatcher:
    def __init__(
        self,
        planner: Planner,
        scale: Scale,
        settings: FlightSettings,
        *,
        drones: int,
        dtn_range: float,
        speed: float,
    ) -> None:
        self.planner = planner
        self._scale = scale
        self._speed = scale.to_arena_speed(speed)
        self._settings = settings
        self._roster = Roster(drones, dtn_range)
        self._finder = ContactFinder(dtn_range)
        ContactFinder(dtn_range).advance(np.zeros(1), np.zeros((1, 2, 2)))  # compiles it before the flight

    def goals(self, situation: Situation) -> Floats:
        """(D, 2) arena m, for the `ids` of the situation."""
        swarm, on_duty = situation.swarm, situation.on_duty
        parked = swarm.obstacles(on_duty, self._speed)
        users = self._scale.to_city(situation.users)
        uavs = np.where(on_duty[:, None], self._scale.to_city(swarm.positions[:, :2]), np.nan)
        contacts = self._contacts(situation.time, self._roster.place(users, situation.user_ids, uavs))
        posts, user_ids, ages = situation.posts, situation.user_ids, None
        if situation.sightings is not None:
            users, user_ids, ages = situation.sightings.known(situation.time)
            contacts = situation.sightings.reported(contacts)
        observation = Observation(
            time=situation.time,
            users=users,
            user_ids=user_ids,
            user_ages=ages,
            uavs=uavs[on_duty] if posts is None else posts.positions.copy(),
            uav_ids=situation.ids.copy(),
            # The planner judges arrival against centroids, so it is shown ones that drones can reach.
            centroids=self._scale.to_city(self._spread(situation.centroids, parked)),
            contacts=contacts if posts is None else posts.relabel(contacts),
        )
        goals = np.asarray(self.planner.plan(observation), dtype=np.float64)
        wanted = (len(situation.ids), 2)
        if goals.shape != wanted or not np.isfinite(goals).all():
            raise RunError(f"plan must return a finite x and y for each UAV, in shape {wanted}")
        return self._spread(self._scale.to_arena(goals), parked)

    def _contacts(self, time: float, positions: Floats) -> Contacts:
        if time <= self._finder.time:
            return Contacts()
        return self._roster.contacts(self._finder.advance(np.array([time]), positions[None])[0])

    def _spread(self, points: Floats, parked: Floats) -> Floats:
        return spread_goals(points, self._settings.arena, self._settings.separation, parked)
