"""Plays crowds that walk between the places of the city. Any publisher of `users` can replace it."""

import time

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.arrays import Floats
from swarm_planner.mobility.crowds import Crowds
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.clouds import ground_message, users_message
from swarm_planner.view.city import load_city
from swarm_planner.wire import read_cloud, require_sane, whole_numbers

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
        self._centres = self.create_publisher(PointCloud2, "crowds", 1)
        self._moved: dict[int, Floats] = {}  # city m, by crowd
        self._move(self.ledger.recall() or {})
        self.listen(PointCloud2, "move_crowd", self._receive_move, 16)
        self.create_timer(PERIOD, self._publish)

    def _receive_move(self, cloud: PointCloud2) -> None:
        columns = read_cloud(cloud, ("id", "x", "y"))
        crowds = whole_numbers(columns["id"], 0, len(self._crowds), "id")
        places = self.settings.scale.to_city(require_sane(np.column_stack([columns["x"], columns["y"]])))
        self._move(dict(zip(crowds.tolist(), places, strict=True)))
        self.ledger.keep(self._moved)

    def _move(self, places: dict[int, Floats]) -> None:
        self._moved |= places
        for crowd, place in places.items():
            self._crowds.move(crowd, place)

    def _publish(self) -> None:
        scale, now = self.settings.scale, self.mission_time()
        users, centres = (
            scale.to_arena(self._crowds.positions(now)),
            scale.to_arena(self._crowds.centres(now)),
        )
        self._centres.publish(ground_message(centres, {"id": np.arange(len(centres))}, time.time()))
        self._users.publish(users_message(users, np.arange(len(users)), time.time()))
