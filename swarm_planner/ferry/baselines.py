"""Planners that pay no heed to the users: the baselines of the paper's Table II."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.ferry.clock import arrival_timeout
from swarm_planner.ferry.planner import Mission, Observation

_STREAM = 0xB5  # keeps these draws apart from others made from the same seed


class CircularPlanner:
    """UAV i of N circles the area's centre anticlockwise, at i / N of the largest radius that fits."""

    needs_centroids = False

    def __init__(self, mission: Mission) -> None:
        self._centre = mission.area.centre
        self._largest = float(mission.area.size.min()) / 2
        self._stride = mission.speed * mission.epoch

    def plan(self, observation: Observation) -> Floats:
        ranks = 1 + np.argsort(np.argsort(observation.uav_ids))
        radii = self._largest * ranks / max(len(ranks), 1)
        x, y = (observation.uavs - self._centre).T
        # A chord of more than a quarter turn would no longer look like the circle.
        angles = np.arctan2(y, x) + np.minimum(self._stride / radii, np.pi / 2)
        return self._centre + radii[:, None] * np.column_stack((np.cos(angles), np.sin(angles)))


class RandomWaypointPlanner:
    """Each UAV flies to one uniformly random point of the area after another."""

    needs_centroids = False

    def __init__(self, mission: Mission) -> None:
        self._area = mission.area
        # A real drone never stands exactly on its point.
        self._radius = mission.ferry.arrival_radius or mission.speed * mission.epoch / 4
        self._patience = arrival_timeout(mission)
        self._random = np.random.default_rng([mission.seed, _STREAM])
        self._trips: dict[int, tuple[Floats, float]] = {}  # by UAV id: its point, and when it gives up

    def plan(self, observation: Observation) -> Floats:
        goals = np.empty_like(observation.uavs)
        for row, (uav, place) in enumerate(zip(observation.uav_ids.tolist(), observation.uavs, strict=True)):
            goal, deadline = self._trips.get(uav, (place, 0.0))
            if np.hypot(*(goal - place)) <= self._radius or observation.time > deadline:
                goal = self._random.uniform(self._area.low, self._area.high)
                self._trips[uav] = goal, observation.time + self._patience
            goals[row] = goal
        return goals


class NoPlanner:
    """The study flies no UAVs at all under this planner. Drones that are in the air hold their places."""

    needs_centroids = False

    def __init__(self, mission: Mission) -> None:
        pass

    def plan(self, observation: Observation) -> Floats:
        return observation.uavs.copy()
