"""The scheduler's part in relief and the search: it publishes `relief` and `known_users`."""

import time

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.arrays import Floats
from swarm_planner.flight.situation import Situation
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.clouds import ground_message
from swarm_planner.nodes.ledger import Ledger
from swarm_planner.nodes.planner_process import Plan
from swarm_planner.nodes.rota_message import rota_message
from swarm_planner.nodes.tasking import Tasking

KEEP_PERIOD = 1.0  # s


class Layers:
    def __init__(self, node: MissionNode) -> None:
        self._scale = node.settings.scale
        self._ledger = Ledger(node.path("out"), "tasking", node.run["started"])
        self._kept_at = time.monotonic()
        self.tasking = Tasking(node.setup, self._ledger.recall())
        self._relief = node.create_publisher(PointCloud2, "relief", 1)
        self._known = node.create_publisher(PointCloud2, "known_users", 1)

    @property
    def knows_nobody(self) -> bool:
        return self.tasking.known is not None and not len(self.tasking.known.users)

    def steer(self, situation: Situation, plan: Plan | None, *, unplanned: bool) -> Floats:
        """(N, 2) arena goals, NaN for none. While `unplanned`, drones hold, and none is sent up."""
        tasking, now = self.tasking, time.monotonic()
        tasking.observe(now, situation, grounded=unplanned)
        goals = tasking.goals(now, situation, plan)
        if tasking.shifts:
            self._relief.publish(rota_message(tasking.shifts.rota))
        if (known := tasking.known) is not None and len(known.users):
            columns = {"id": known.user_ids, "age": known.ages}
            self._known.publish(ground_message(self._scale.to_arena(known.users), columns, time.time()))
        if now - self._kept_at > KEEP_PERIOD:
            self._kept_at = now
            self._ledger.keep(tasking.progress)
        if unplanned:
            goals[~tasking.shifts.going_home if tasking.shifts else slice(None)] = np.nan
        return goals

    def close(self) -> None:
        self._ledger.discard()
