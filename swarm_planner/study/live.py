"""Measures a mission as it is flown. City metres and mission seconds."""

import math

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.metric import served_users, uav_capacity
from swarm_planner.dtn.network import Network, warm_up
from swarm_planner.dtn.traffic import Traffic
from swarm_planner.errors import InputError
from swarm_planner.settings import Settings


class LiveMission:
    """In the network the UAVs come first, then the users in the order in which they appeared."""

    def __init__(self, settings: Settings) -> None:
        warm_up(settings.dtn)
        self.network = Network(settings.dtn, seed=settings.seed)
        self.coverage_now = math.nan
        self.distance = 0.0  # m
        self._settings = settings
        self._traffic: Traffic | None = None
        self._nodes: dict[int, int] = {}  # by user id
        self._uavs = np.full((settings.fleet.size, 2), np.nan)
        self._covered_time = 0.0
        self._measured_time = 0.0

    @property
    def coverage(self) -> float:
        """The mean over the time for which some UAV flew."""
        return self._covered_time / self._measured_time if self._measured_time else math.nan

    def serve(self, users: Floats, uavs: Floats) -> Floats:
        """The (M,) part of each user that is served now."""
        coverage = self._settings.coverage
        capacity = uav_capacity(len(users), len(uavs), coverage.capacity_ratio)
        flying = uavs[~np.isnan(uavs[:, 0])]
        return served_users(users, flying, cell_range=coverage.range, capacity=capacity)

    def advance(self, time: float, users: Floats, user_ids: Ints, uavs: Floats) -> None:
        """`users` is (M, 2), and `uavs` is (N, 2) with NaN for those that are not flying."""
        count = len(uavs)
        nodes = np.array(
            [self._nodes.setdefault(i, count + len(self._nodes)) for i in user_ids.tolist()], int
        )
        positions = np.full((count + len(self._nodes), 2), np.nan)
        positions[:count], positions[nodes] = uavs, users
        self.coverage_now = float(self.serve(users, uavs).mean()) if len(users) else math.nan
        if len(users) and not np.isnan(uavs).all() and not np.isnan(self._uavs).all():
            self._measured_time += time - self.network.time
            self._covered_time += (time - self.network.time) * self.coverage_now
        if np.isnan(uavs).all():
            self._traffic = None
        else:
            self._traffic = self._traffic or Traffic(self._settings.dtn, seed=self._settings.seed, start=time)
            for message in self._traffic.until(time, nodes):
                self.network.send(*message)
        self.distance += float(np.nansum(np.linalg.norm(uavs - self._uavs, axis=1)))
        self._uavs = uavs
        self.network.advance(np.array([time]), positions[None])

    def send(self, source: int, destination: int) -> int:
        """Create a message between two users, by their ids, and return its number."""
        if source == destination or not {source, destination} <= self._nodes.keys():
            raise InputError(f"{source} and {destination} are not two different users of this mission")
        return self.network.send(self.network.time, self._nodes[source], self._nodes[destination])

    def delivery_rows(self) -> list[tuple[int, int, int, float, float]]:
        """Number, the two users' ids, and the times of creation and delivery."""
        log, users = self.network.deliveries(), {node: user for user, node in self._nodes.items()}
        columns = (log.source, log.destination, log.created, log.delivered)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [(number, users[a], users[b], made, came) for number, (a, b, made, came) in enumerate(rows)]

    def figures(self) -> dict[str, float]:
        log = self.network.deliveries()
        return {
            "coverage": self.coverage,
            "distance_km": self.distance / 1000,
            "delivery_probability": log.probability,
            "time_to_delivery_s": log.mean_delay,
            "messages": len(log.created),
            "delivered": len(log.delays),
        }
