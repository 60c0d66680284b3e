"""Publishes `rotation` and each drone's goal, from `centroids` and the drones' measured positions."""

import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from sensor_msgs.msg import PointCloud2

from swarm_planner.arrays import Floats
from swarm_planner.ferry.planner import Rotating
from swarm_planner.ferry.registry import make_planner
from swarm_planner.flight.dispatch import Dispatcher
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.clouds import NO_USERS, read_users
from swarm_planner.nodes.messages import pose_message, read_centroids, status_message

PERIOD = 0.25  # s
CENTROID_TIMEOUT = 5.0  # s without centroids before goals stop, and the drones hold


class FerryScheduler(MissionNode):
    def __init__(self) -> None:
        super().__init__("ferry_scheduler")
        settings = self.settings
        planner = make_planner(settings.mission(self.setup.area))
        self._dispatcher = Dispatcher(planner, settings.scale, settings.flight)
        self._centroids: Floats | None = None
        self._centroids_at = 0.0
        self._users = NO_USERS
        self._begun = False
        self._announced: DiagnosticStatus | None = None
        self._goals = [self.create_publisher(PoseStamped, f"{name}/goal", 1) for name in self.setup.names]
        self._rotation = self.create_publisher(DiagnosticStatus, "rotation", LATCHED)
        self.listen(PoseArray, "centroids", self._receive_centroids)
        self.listen(PointCloud2, "users", self._receive_users)
        self.watch_swarm()
        self.create_timer(PERIOD, self._schedule)

    def _receive_centroids(self, message: PoseArray) -> None:
        self._centroids, self._centroids_at = read_centroids(message), time.monotonic()

    def _receive_users(self, cloud: PointCloud2) -> None:
        self._users = read_users(cloud)

    def _schedule(self) -> None:
        now = time.monotonic()
        if self._centroids is None:
            return
        if now - self._centroids_at > CENTROID_TIMEOUT:
            self.complain("centroids", "no fresh centroids, so no goals; is anyone publishing users?")
            return
        on_duty = self.swarm.on_duty(now)
        # Drones that take off together are matched to the clusters together.
        climbing = (self.swarm.states == State.TAKING_OFF) & self.swarm.heard(now)
        self._begun = bool(on_duty.any()) and (self._begun or not climbing.any())
        if self._begun:
            try:
                goals = self._dispatcher.goals(
                    self.mission_time(),
                    self.swarm,
                    on_duty,
                    self._centroids,
                    self._users.positions,
                    self._users.ids,
                )
            except Exception as error:  # a user's planner may raise anything; without goals the drones hold
                self.complain("planner", f"the planner failed: {error!r}")
                return
            for index, goal in zip(np.flatnonzero(on_duty), goals, strict=True):
                self._goals[index].publish(
                    pose_message(np.append(goal, self.settings.flight.height), time.time())
                )
        self._announce([name for name, duty in zip(self.setup.names, on_duty, strict=True) if duty])

    def _announce(self, names: list[str]) -> None:
        planner = self._dispatcher.planner
        rotation = planner.rotation if self._begun and isinstance(planner, Rotating) else None
        text, values = "planning" if self._begun else "no drone on duty", {}
        if rotation is not None:
            values = {
                key: int(getattr(rotation, key)) for key in ("count", "jump", "jumps_per_round", "arrived")
            }
            values |= {
                f"{name}/cluster": int(row) for name, row in zip(names, rotation.clusters, strict=True)
            }
            stage = (
                f"rotation {rotation.count}, a jump of {rotation.jump}"
                if rotation.count
                else "first clusters"
            )
            text = f"{stage}: {'arrived' if rotation.arrived else 'on the way'}"
        status = status_message(self.settings.ferry.planner, text, values)
        if status != self._announced:
            self._announced = status
            self._rotation.publish(status)
