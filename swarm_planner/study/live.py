"""Measures a mission as it is flown. City metres and mission seconds."""

import math

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.coverage.metric import served_users, uav_capacity
from swarm_planner.dtn.network import MAX_PROPHET_NODES, Network
from swarm_planner.dtn.traffic import Traffic
from swarm_planner.errors import InputError
from swarm_planner.flight.roster import MOST_USERS, Roster
from swarm_planner.settings import Settings


class LiveMission:
    """Users are known by their ids, and UAVs by their rows in the fleet."""

    def __init__(self, settings: Settings, uavs: int | None = None) -> None:
        count, dtn = uavs or settings.uavs, settings.dtn
        self.network = Network(dtn, seed=settings.seed)
        self.roster = Roster(
            count, dtn.range, MAX_PROPHET_NODES - count if dtn.router == "prophet" else MOST_USERS
        )
        self.coverage_now = math.nan
        self.distance = 0.0  # m
        self._settings = settings
        self._traffic: Traffic | None = None
        self._uavs = np.full((count, 2), np.nan)
        self._covered_time = 0.0
        self._measured_time = 0.0

    @property
    def coverage(self) -> float:
        """The mean over the time for which some UAV flew."""
        return self._covered_time / self._measured_time if self._measured_time else math.nan

    def serve(self, users: Floats, uavs: Floats) -> Floats:
        """The (M,) part of each user that is served now."""
        coverage = self._settings.coverage
        capacity = uav_capacity(len(users), self._settings.fleet.size, coverage.capacity_ratio)
        flying = uavs[~np.isnan(uavs[:, 0])]
        return served_users(users, flying, cell_range=coverage.range, capacity=capacity)

    def advance(self, time: float, users: Floats, user_ids: Ints, uavs: Floats) -> None:
        """`users` is (M, 2), and `uavs` is (N, 2) with NaN for those that are not flying."""
        positions = self.roster.place(users, user_ids, uavs)
        self.coverage_now = float(self.serve(users, uavs).mean()) if len(users) else math.nan
        if len(users) and not np.isnan(uavs).all() and not np.isnan(self._uavs).all():
            self._measured_time += time - self.network.time
            self._covered_time += (time - self.network.time) * self.coverage_now
        if np.isnan(uavs).all():
            self._traffic = None
        else:
            self._traffic = self._traffic or Traffic(self._settings.dtn, seed=self._settings.seed, start=time)
            present = len(uavs) + np.flatnonzero(~np.isnan(positions[len(uavs) :, 0]))
            for message in self._traffic.until(time, present):
                self.network.send(*message)
        self.distance += float(np.nansum(np.linalg.norm(uavs - self._uavs, axis=1)))
        self._uavs = uavs
        self.network.advance(np.array([time]), positions[None])

    def send(self, source: int, destination: int) -> int:
        """Create a message between two users, by their ids, and return its number."""
        rows = self.roster.rows
        if self.network.time == -math.inf:
            raise InputError("the mission has not begun; take off first")
        if source == destination or not {source, destination} <= rows.keys():
            raise InputError(f"{source} and {destination} are not two different users of this mission")
        return self.network.send(self.network.time, rows[source], rows[destination])

    def holders(self, messages: Ints, user_ids: Ints) -> tuple[Bools, Bools]:
        """Who has a copy of each of the (Q,) `messages`: (Q, M) of these users, and (Q, N) of the UAVs."""
        holders, rows = self.network.holders_of(messages), self.roster.rows_of(user_ids)
        return holders[:, rows] & (rows >= 0), holders[:, : self.roster.uavs]

    def delivery_rows(self) -> list[tuple[int, int, int, float, float]]:
        """Number, the two users' ids, and the times of creation and delivery."""
        log, ids = self.network.deliveries(), self.roster.ids
        columns = (
            np.arange(len(log.created)),
            ids[log.source],
            ids[log.destination],
            log.created,
            log.delivered,
        )
        return list(zip(*(column.tolist() for column in columns), strict=True))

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
