"""Gathers the mission's topics into a `Scene`, for the nodes that show it."""

import time
from functools import partial

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from sensor_msgs.msg import PointCloud2

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.flight.rota import Rota
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, RECENT, MissionNode
from swarm_planner.nodes.books import Books, flying
from swarm_planner.nodes.clouds import NO_USERS, read_users
from swarm_planner.nodes.messages import read_rotation
from swarm_planner.view.scene import Scene
from swarm_planner.view.terminal import DroneStatus
from swarm_planner.wire import read_centroids, read_position, status_values


class SceneWatch:
    def __init__(self, node: MissionNode, books: Books) -> None:
        self._node, self._books = node, books
        self._scale = node.settings.scale
        self.users = self._clustered = NO_USERS
        self.rotation = DiagnosticStatus(message="waiting for the scheduler")
        self.centroids = np.empty((0, 2))  # arena m
        self._goals = np.full((len(node.setup.fleet), 2), np.nan)  # arena m
        self._reasons: dict[str, str] = {}
        node.watch_swarm()
        node.listen(PointCloud2, "users", lambda cloud: setattr(self, "users", read_users(cloud)))
        node.listen(PointCloud2, "clusters", lambda cloud: setattr(self, "_clustered", read_users(cloud)))
        node.listen(PoseArray, "centroids", lambda poses: setattr(self, "centroids", read_centroids(poses)))
        node.listen(
            DiagnosticStatus,
            "rotation",
            lambda status: setattr(self, "rotation", read_rotation(status)),
            LATCHED,
        )
        node.listen(DiagnosticArray, "/diagnostics", self._note_reasons, RECENT)
        for index, name in enumerate(node.setup.names):
            node.listen(PoseStamped, f"{name}/goal", partial(self._note_goal, index))

    def flying(self) -> Bools:
        return flying(self._node.swarm, time.monotonic())

    def city_users(self) -> Floats:
        return self._scale.to_city(self.users.positions)

    def city_uavs(self) -> Floats:
        """(N, 2) city m; NaN for a drone that is not flying."""
        return np.where(
            self.flying()[:, None], self._scale.to_city(self._node.swarm.positions[:, :2]), np.nan
        )

    def labels(self) -> Ints:
        """(M,) each user's cluster, or -1. The tracker's answer lags, so it may be of other users."""
        _, ours, theirs = np.intersect1d(self.users.ids, self._clustered.ids, True, return_indices=True)
        labels = self.users.clusters.copy()
        labels[ours] = self._clustered.clusters[theirs]
        return labels

    def scene(self, served: Bools) -> Scene:
        swarm, search, rota = self._node.swarm, self._books.search, self._rota()
        return Scene(
            users=self.city_users(),
            labels=self.labels(),
            served=served,
            centroids=self._scale.to_city(self.centroids),
            drones=self._scale.to_city(np.where(swarm.located[:, None], swarm.positions, np.nan)),
            goals=self._scale.to_city(np.where((swarm.states == State.FLYING)[:, None], self._goals, np.nan)),
            names=self._node.setup.names,
            cell_range=self._node.settings.coverage.range,
            pads=None if rota is None else self._scale.to_city(rota.pads),
            charge=None if rota is None else rota.charge,
            found=None if search is None else search.found(self.users.ids),
        )

    def drones(self) -> list[DroneStatus]:
        swarm = self._node.swarm
        heard, rota = swarm.heard(time.monotonic()), self._rota()
        return [
            DroneStatus(
                name,
                str(State(swarm.states[index])) if heard[index] else "offline",
                self._reasons.get(name, "") if heard[index] else "its bridge is silent",
                swarm.positions[index].tolist(),
                float(swarm.voltages[index]),
                "" if rota is None else _describe(float(rota.charge[index]), Duty(rota.duties[index])),
            )
            for index, name in enumerate(self._node.setup.names)
        ]

    def _rota(self) -> Rota | None:
        return self._books.batteries.rota if self._books.batteries else None

    def _note_goal(self, index: int, goal: PoseStamped) -> None:
        self._goals[index] = read_position(goal)[:2]

    def _note_reasons(self, report: DiagnosticArray) -> None:
        for status in report.status:
            if status.name in self._node.setup.names:
                self._reasons[status.name] = status_values(status).get("reason", "")


def _describe(charge: float, duty: Duty) -> str:
    return "" if np.isnan(charge) else f"{charge:4.0%} {duty.word}"
