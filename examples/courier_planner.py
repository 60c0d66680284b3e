"""A planner of your own: every UAV but one holds a cluster, and that one visits the loneliest users.

swarm-planner simulate --planner examples/courier_planner.py:CourierPlanner
"""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from swarm_planner import Mission, Observation


class CourierPlanner:
    def __init__(self, mission: Mission) -> None:
        self._speed = mission.speed
        self._met: dict[int, float] = {}  # when each user last met a UAV, s

    def plan(self, observation: Observation) -> np.ndarray:
        """Where each UAV should head now: (N, 2) m. It flies there as fast as it may."""
        self._note_meetings(observation)
        goals = observation.uavs.copy()
        if len(observation.users):
            uavs, clusters = linear_sum_assignment(cdist(observation.uavs[1:], observation.centroids))
            goals[1 + uavs] = observation.centroids[clusters]
            goals[0] = self._next_visit(observation)
        return goals

    def _note_meetings(self, observation: Observation) -> None:
        contacts = observation.contacts
        mixed = contacts[contacts.is_uav.sum(axis=1) == 1]
        self._met.update(zip(mixed.ids[~mixed.is_uav].tolist(), mixed.end.tolist(), strict=True))

    def _next_visit(self, observation: Observation) -> np.ndarray:
        """The user who has waited longest for each second of the flight there."""
        waited = observation.time - np.array([self._met.get(user, -1.0) for user in observation.user_ids])
        flight = np.linalg.norm(observation.users - observation.uavs[0], axis=1) / self._speed
        return observation.users[np.argmax(waited / (flight + 1))]
