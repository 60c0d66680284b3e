"""Publishes `centroids`, and each user's cluster, from `users`."""

import time

from geometry_msgs.msg import PoseArray
from sensor_msgs.msg import PointCloud2

from swarm_planner.coverage.tracker import ClusterTracker
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.clouds import Users, read_users, users_message
from swarm_planner.nodes.messages import centroids_message

FASTEST_PERIOD = 0.1  # s


class ClusterTrackerNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("cluster_tracker")
        settings = self.settings
        self._tracker = ClusterTracker.from_settings(settings.coverage, settings.clusters, settings.seed)
        self._fresh: Users | None = None
        self._centroids = self.create_publisher(PoseArray, "centroids", 1)
        self._clusters = self.create_publisher(PointCloud2, "clusters", 1)
        self.listen(PointCloud2, "users", self._receive)
        self.create_timer(max(settings.scale.to_wall_time(settings.epoch), FASTEST_PERIOD), self._track)

    def _receive(self, cloud: PointCloud2) -> None:
        self._fresh = read_users(cloud)

    def _track(self) -> None:
        users, self._fresh = self._fresh, None
        if users is not None:
            scale = self.settings.scale
            clustering = self._tracker.update(scale.to_city(users.positions))
            self._centroids.publish(centroids_message(scale.to_arena(clustering.centroids), time.time()))
            self._clusters.publish(users_message(users.positions, users.ids, time.time(), clustering.labels))
