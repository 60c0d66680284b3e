"""Publishes `centroids`, and each user's cluster, from `users`."""

import time

import numpy as np
from geometry_msgs.msg import PoseArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Int32

from swarm_planner.arrays import Floats, Ints
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.clouds import Users, read_users, users_message
from swarm_planner.nodes.messages import centroids_message
from swarm_planner.nodes.setup import planning_period
from swarm_planner.study.clusters import Clusters
from swarm_planner.wire import BadMessage


class ClusterTrackerNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("cluster_tracker")
        settings = self.settings
        self._tracker = Clusters(settings)
        self._rows: Ints | None = None  # (K,) the tracker's row for each published one
        self._fresh: Users | None = None
        self._centroids = self.create_publisher(PoseArray, "centroids", 1)
        self._clusters = self.create_publisher(PointCloud2, "clusters", 1)
        self.listen(PointCloud2, "known_users" if settings.search.enabled else "users", self._receive)
        self.listen(Int32, "posts", self._resize, LATCHED)
        self.create_timer(planning_period(settings), self._track)

    def _receive(self, cloud: PointCloud2) -> None:
        self._fresh = read_users(cloud)

    def _resize(self, posts: Int32) -> None:
        if not 0 < posts.data <= len(self.setup.fleet):
            raise BadMessage(f"it must be from 1 to {len(self.setup.fleet)}")
        self._tracker.posts = posts.data

    def _track(self) -> None:
        users, self._fresh = self._fresh, None
        if users is None:
            return
        scale = self.settings.scale
        with self.reporting("tracking"):
            clustering = self._tracker.update(scale.to_city(users.positions))
            if self._rows is None or len(self._rows) != len(clustering.centroids):
                self._rows = self._rows_as_before(clustering.centroids)
            centroids = clustering.centroids[self._rows]
            labels = np.where(clustering.labels < 0, -1, np.argsort(self._rows)[clustering.labels])
            self._centroids.publish(centroids_message(scale.to_arena(centroids), time.time()))
            self._clusters.publish(users_message(users.positions, users.ids, time.time(), labels))
            self.ledger.keep(centroids)

    def _rows_as_before(self, centroids: Floats) -> Ints:
        """After a restart each cluster keeps its row, or the drones would all change places."""
        before = self.ledger.recall()
        return (
            np.arange(len(centroids))
            if before is None or len(before) != len(centroids)
            else linear_sum_assignment(cdist(before, centroids))[1]
        )
