"""Publishes how the mission is going: `mission`, `coverage`, `followed_message` and `spread`."""

import math
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import PointCloud2

from swarm_planner.arrays import Floats, Ints
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.books import Books
from swarm_planner.nodes.clouds import ground_message
from swarm_planner.nodes.messages import status_message
from swarm_planner.nodes.scene_watch import SceneWatch
from swarm_planner.study.live_messages import Followed


class MissionTopics:
    def __init__(self, node: MissionNode, watch: SceneWatch, books: Books) -> None:
        self._node, self._watch, self._books, self._follower = node, watch, books, books.follower
        self._figures = node.create_publisher(DiagnosticStatus, "mission", 1)
        self._followed = node.create_publisher(DiagnosticStatus, "followed_message", 1)
        self._coverage = node.create_publisher(PointCloud2, "coverage", 1)
        self._spread = node.create_publisher(PointCloud2, "spread", 1)

    def publish_figures(self) -> str:
        """Returns them in words."""
        mission = self._follower.mission
        figures = self._books.figures() | {
            "coverage_now": mission.coverage_now,
            "time": self._node.mission_time(),
        }
        text = f"{figures['delivered']} of {figures['messages']} messages delivered"
        if not math.isnan(mission.coverage_now):
            text = f"coverage {mission.coverage_now:.0%}, {text}"
        if not math.isnan(figures.get("found", math.nan)):
            text += f", {figures['found']:.0%} of the users found"
        self._figures.publish(status_message("mission", text, figures))
        return text

    def publish_users(self, served: Floats) -> None:
        """`served` is (M,), the part of each user that is served."""
        users, labels = self._watch.users, self._watch.labels()
        if not len(users.ids):
            return
        followed = self._follower.follow(users.ids, labels)
        holds = followed.users if followed else np.zeros(len(labels), bool)
        columns = {"id": users.ids, "cluster": labels, "served": served, "holds": holds}
        if self._books.search:
            columns["found"] = self._books.search.found(users.ids)
        self._coverage.publish(ground_message(users.positions, columns, time.time()))
        if followed:
            self._followed.publish(self._describe(followed))
        self._publish_spread(labels)

    def _publish_spread(self, labels: Ints) -> None:
        centroids = self._watch.centroids
        spread = self._follower.spread(self._watch.users.ids, labels, len(centroids))
        if len(spread.message):
            self._spread.publish(ground_message(centroids[spread.cluster], spread._asdict(), time.time()))

    def _describe(self, followed: Followed) -> DiagnosticStatus:
        values = followed._asdict() | {"users": int(followed.users.sum())}
        del values["uavs"]
        for name, holds in zip(self._node.setup.names, followed.uavs, strict=True):
            values[f"{name}/holds"] = int(holds)
        text = f"from user {followed.source} to user {followed.destination}: {followed.state}"
        return status_message("followed_message", text, values)
