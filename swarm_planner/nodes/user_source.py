"""Plays crowds that walk between the places of the city. Any publisher of `users` can replace it."""

import time

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.mobility.crowds import Crowds
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.clouds import users_message
from swarm_planner.view.city import load_city

PERIOD = 0.2  # s


class UserSource(MissionNode):
    def __init__(self) -> None:
        super().__init__("user_source")
        settings = self.settings
        places = load_city(settings.city).places.positions
        self._crowds = Crowds(
            places, self.setup.area, settings.crowds, count=settings.clusters, seed=settings.seed
        )
        self._users = self.create_publisher(PointCloud2, "users", 1)
        self.create_timer(PERIOD, self._publish)

    def _publish(self) -> None:
        users = self.settings.scale.to_arena(self._crowds.positions(self.mission_time()))
        self._users.publish(users_message(users, np.arange(len(users)), time.time()))
