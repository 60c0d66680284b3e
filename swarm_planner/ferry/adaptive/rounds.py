"""The stops that each UAV has yet to make, and its progress with the first."""

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.adaptive.roster import new_rows
from swarm_planner.ferry.adaptive.steering import brush, intercept
from swarm_planner.ferry.adaptive.stops import Nodes
from swarm_planner.ferry.planner import Mission


@dataclass
class Progress:
    """One UAV's, with its first stop. Times are in seconds."""

    due: float = -math.inf  # for a new plan
    deadline: float = math.inf  # at which it gives up the stop
    met: float | None = None  # when it came into contact
    misses: int = 0  # epochs in which it should have been in contact and was not
    forced: bool = False  # the stop has waited too long, and stays first


class Rounds:
    def __init__(self, mission: Mission, depth: int) -> None:
        self.routes: Ints = np.empty((0, depth), np.int64)  # (N, depth) nodes, then -1
        self.progress: list[Progress] = []
        self.shunned: Floats = np.empty(0)  # (nodes,) s, until when a node that could not be reached is left
        self._mission = mission

    def regroup(self, previous: Ints, uavs_before: Ints) -> None:
        """Follow a change of nodes, given the (nodes,) row and the (N,) UAV that each was before, or -1."""
        rows = new_rows(previous, len(self.shunned))
        self.shunned = np.append(self.shunned, -np.inf)[previous]
        self.routes = rows[np.vstack((self.routes, np.full(self.routes.shape[1], -1)))[uavs_before]]
        self.progress = [self.progress[uav] if uav >= 0 else Progress() for uav in uavs_before.tolist()]
        for uav, route in enumerate(self.routes):
            if route[0] < 0:
                self.progress[uav] = Progress(self.progress[uav].due)
            route[:] = route[np.argsort(route < 0, kind="stable")]

    def assign(self, uav: int, stops: Ints) -> None:
        route = self.routes[uav]
        if not len(stops) or stops[0] != route[0]:
            self.progress[uav] = Progress(self.progress[uav].due)
        route[: len(stops)], route[len(stops) :] = stops, -1

    def check_off(self, time: float, nodes: Nodes, dwell: float, shun: float) -> None:
        """Drop each stop that has had `dwell` seconds of contact, or that is taking far too long."""
        for uav in (self.routes[:, 0] >= 0).nonzero()[0].tolist():
            route = self.routes[uav]
            while (stop := route[0]) >= 0:
                progress = self.progress[uav]
                if progress.met is None and nodes.groups[stop] == nodes.groups[nodes.users + uav]:
                    progress.met = time
                if progress.met is None and time > progress.deadline:
                    self.shunned[nodes.groups == nodes.groups[stop]] = time + shun
                elif progress.met is None or time < progress.met + dwell:
                    break
                self.assign(uav, route[1:].copy())

    def whereabouts(self, nodes: Nodes, posts: Floats) -> Floats:
        """(N, 2) m, where each UAV will mostly be for a while: between its post and its first stop."""
        firsts = self.routes[:, 0]
        return np.where(firsts[:, None] < 0, posts, 0.4 * posts + 0.6 * nodes.places[firsts])

    def goals(self, time: float, nodes: Nodes, posts: Floats, touch: float, meet: float) -> Floats:
        """(N, 2) m. An idle UAV comes out to one that is flying to it, once they are within `meet`."""
        places, velocities = (points.view(complex)[:, 0] for points in (nodes.places, nodes.velocities))
        homes, speed, epoch = posts.view(complex)[:, 0], self._mission.speed, self._mission.epoch
        goals = homes.copy()
        for uav, (stop, then) in enumerate(self.routes[:, :2].tolist()):
            if stop < 0:
                continue
            progress, here, there = (
                self.progress[uav],
                complex(places[nodes.users + uav]),
                complex(places[stop]),
            )
            if progress.deadline == math.inf:
                progress.deadline = time + patience_for(abs(there - here), self._mission)
            progress.misses += progress.met is None and abs(there - here) < 1.05 * touch
            near = touch / (1 + progress.misses) if progress.met is None else touch / 2
            target = intercept(here, there, complex(velocities[stop]), near, speed, epoch)
            onward = complex(places[then] if then >= 0 else homes[uav])
            if progress.met is not None:
                onward = target + near / 2 * (onward - target) / max(abs(onward - target), near)
            goals[uav] = brush(here, target, onward, near)
            host = stop - nodes.users
            if host >= 0 and self.routes[host, 0] < 0 and abs(there - here) < meet:
                goals[host] = (here + there) / 2
        return goals.view(np.float64).reshape(-1, 2)


def patience_for(way: float, mission: Mission) -> float:
    """The time after which a stop that was `way` metres off is given up, s."""
    return 2 * (way + mission.cell_range) / mission.speed + 3 * mission.epoch
