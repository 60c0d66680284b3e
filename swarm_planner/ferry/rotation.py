"""Rotate UAVs round an order of the clusters: the paper's algorithm 2."""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.points import as_points
from swarm_planner.errors import InputError
from swarm_planner.ferry.assignment import UNASSIGNED, assign_clusters, match_rows
from swarm_planner.ferry.clock import Clock, RotationClock
from swarm_planner.ferry.planner import Mission, Observation, Rotation


class StaticPlanner:
    """Each UAV follows one cluster's centroid, and never rotates."""

    def __init__(self, mission: Mission) -> None:
        self._radius = mission.ferry.arrival_radius or mission.speed * mission.epoch
        self._centroids: Floats = np.empty((0, 2))
        self._ids: list[int] = []
        self._clusters: Ints = np.empty(0, dtype=np.int64)  # (N,) in the order of `_ids`
        self._arrived = np.empty(0, dtype=np.bool_)  # (N,) has been near its centroid since it was sent
        self._rotation: Rotation | None = None

    @property
    def rotation(self) -> Rotation | None:
        """The state after the latest `plan`; None if that had no UAVs or no centroids."""
        return self._rotation

    def plan(self, observation: Observation) -> Floats:
        """The (N, 2) centroid that each UAV is bound for. Without centroids, each holds its place."""
        uavs, centroids = as_points(observation.uavs, "uavs"), as_points(observation.centroids, "centroids")
        ids = np.asarray(observation.uav_ids).tolist()
        if not len(uavs) == len(ids) == len(set(ids)):
            raise InputError(f"uav_ids is {ids}: give each of the {len(uavs)} UAVs an id of its own")
        if not math.isfinite(observation.time):
            raise InputError(f"time is {observation.time}: give the seconds since the mission began")
        if len(uavs) == 0 or len(centroids) == 0:
            self._rotation = None
            return uavs.copy()
        if ids != self._ids or len(centroids) != len(self._centroids):
            self._reassign(ids, uavs, centroids)
        self._centroids = centroids.copy()
        self._arrived |= np.linalg.norm(uavs - centroids[self._clusters], axis=1) <= self._radius
        count, jump, jumps_per_round = self._advance(observation.time)
        self._rotation = Rotation(
            count=count,
            jump=jump,
            jumps_per_round=jumps_per_round,
            clusters=self._clusters.copy(),
            arrived=bool(self._arrived.all()),
        )
        return centroids[self._clusters]

    def _advance(self, time: float) -> tuple[int, int, int]:
        """Rotate if it is time to. Returns the rotations so far, the latest jump and a round's length."""
        return 0, 0, 0

    def _reassign(self, ids: list[int], uavs: Floats, centroids: Floats) -> None:
        clusters = self._clusters
        if len(centroids) != len(self._centroids):
            clusters = match_rows(self._centroids, centroids)[clusters]
        had = dict(zip(self._ids, clusters, strict=True))
        arrived = dict(zip(self._ids, self._arrived, strict=True))
        previous = np.array([had.get(uav, UNASSIGNED) for uav in ids])
        self._ids = ids
        self._clusters = assign_clusters(uavs, centroids, previous)
        self._arrived = np.array([arrived.get(uav, False) for uav in ids]) & (self._clusters == previous)


class RotationPlanner(StaticPlanner, ABC):
    """Every UAV jumps the same number of places along a cyclic order, which is solved anew each round."""

    def __init__(self, mission: Mission) -> None:
        super().__init__(mission)
        self.clock: Clock = RotationClock(mission)
        self._order: Ints = np.empty(0, dtype=np.int64)  # (K,) the cluster at each place
        self._round: list[int] = []
        self._done = 0  # jumps of this round
        self.rotations = 0
        self._jump = 0

    @abstractmethod
    def solve_order(self, distances: Floats, previous: Ints) -> Ints:
        """The (K,) cluster at each place, for (K, K) `distances`: no longer than the `previous` order."""

    @abstractmethod
    def jumps(self, clusters: int, places: Ints) -> list[int]:
        """The jumps of a round that begins with UAVs at these (N,) places of the order."""

    def _advance(self, time: float) -> tuple[int, int, int]:
        clusters = len(self._centroids)
        if len(self._order) != clusters:
            self._order = np.arange(clusters)
            self._round, self._done = self.jumps(clusters, self._places()), 0
        if self.clock.tick(time, bool(self._arrived.all())) and clusters > 1:
            self._rotate(clusters)
        return self.rotations, self._jump, len(self._round)

    def _rotate(self, clusters: int) -> None:
        if self._done == 0:
            self._order = self.solve_order(cdist(self._centroids, self._centroids), self._order)
            self._round = self.jumps(clusters, self._places())
        self._jump = self._round[self._done]
        self._clusters = self._order[(self._places() + self._jump) % clusters]
        self._arrived[:] = False
        self._done = (self._done + 1) % len(self._round)
        self.rotations += 1

    def _places(self) -> Ints:
        return np.argsort(self._order)[self._clusters]
