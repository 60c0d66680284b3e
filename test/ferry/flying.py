"""A planner in a closed loop with UAVs that fly straight at top speed."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.ferry.planner import Mission, Observation
from swarm_planner.ferry.registry import make_planner
from swarm_planner.ferry.settings import FerrySettings

AREA = Area(0, 0, 3000, 4000)
SPEED = 20.0
CROSSING = AREA.diameter / SPEED


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform(AREA.low, AREA.high, (count, 2))


class Fleet:
    def __init__(self, planner, centroids, uavs=None, *, seed=0, **settings):
        ferry = FerrySettings(planner=planner, **{"generations": 5, **settings})
        self.planner = make_planner(
            Mission(
                area=AREA,
                epoch=10,
                speed=SPEED,
                cell_range=1000,
                capacity_ratio=1.3,
                dtn_range=100,
                ferry=ferry,
                seed=seed,
            )
        )
        self.centroids = np.array(centroids, float)
        self.uavs = np.array(centroids if uavs is None else uavs, float)
        self.ids = np.arange(len(self.uavs))
        self.time = 0.0

    def plan(self, time):
        """Plan at `time` without moving, and return where the rotation stands."""
        self.time = time
        self.goals = self.planner.plan(
            Observation(
                time=time,
                users=np.empty((0, 2)),
                user_ids=np.arange(0),
                uavs=self.uavs,
                uav_ids=self.ids,
                centroids=self.centroids,
            )
        )
        return self.planner.rotation

    def fly(self, seconds):
        rotation = self.plan(self.time)
        offsets = self.goals - self.uavs
        lengths = np.linalg.norm(offsets, axis=1, keepdims=True)
        self.uavs = self.uavs + offsets * (SPEED * seconds / np.maximum(lengths, SPEED * seconds))
        self.time += seconds
        return rotation

    def visits(self, rotations):
        """(rotations + 1, N): each UAV's cluster at the start and after each rotation, 60 s apart."""
        return np.array([self.plan(60.0 * count).clusters for count in range(rotations + 1)])


def jumps_to_spread(visits, clusters):
    """The jumps until every cluster has heard from every other, or infinity."""
    heard = np.eye(clusters, dtype=bool)
    carried = np.zeros((visits.shape[1], clusters), dtype=bool)
    for jumps, places in enumerate(visits):
        np.logical_or.at(heard, places, carried)
        carried = heard[places]
        if heard.all():
            return jumps
    return np.inf
