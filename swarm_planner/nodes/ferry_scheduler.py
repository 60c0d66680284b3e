"""Publishes `rotation` and each drone's goal, from the users, `centroids` and measured positions."""

import math
import time

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Int32

from swarm_planner.arrays import Floats
from swarm_planner.console import report_failure
from swarm_planner.errors import RunError
from swarm_planner.ferry.registry import PLANNERS
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.clouds import NO_USERS, read_users
from swarm_planner.nodes.layers import Layers
from swarm_planner.nodes.messages import pose_message, status_message
from swarm_planner.nodes.plan_keeper import PlanKeeper
from swarm_planner.nodes.planner_process import Plan
from swarm_planner.nodes.setup import planning_period
from swarm_planner.nodes.shifts import PERIOD as LAYER_PERIOD
from swarm_planner.wire import read_centroids

PLANNER = "ferry.planner"
REPEAT_PERIOD = 0.5  # s between copies of a goal
INPUT_TIMEOUT = 5.0  # s, beyond one period of planning, for which users and centroids stand
STEADY_TIME = 1.5  # s for which the fleet has had a size before the clusters follow it
SPARE_CENTROIDS = 64  # accepted whatever the fleet; far more would take minutes to space out


class FerryScheduler(MissionNode):
    changeable = (PLANNER,)

    def __init__(self) -> None:
        super().__init__("ferry_scheduler")
        self._timeout = INPUT_TIMEOUT + planning_period(self.settings)
        self._centroids, self._centroids_at = np.empty((0, 2)), -math.inf
        self._users, self._users_at = NO_USERS, -math.inf
        self._begun = False
        self._abandoned = ""  # why the planner has left the drones without goals, if it has
        self._sent: Plan | None = None
        self._sent_at = -math.inf
        self._announced: DiagnosticStatus | None = None
        self._size, self._size_since, self._told_size = 0, math.inf, 0
        self._posts = self.create_publisher(Int32, "posts", LATCHED)
        layered = self.settings.energy.enabled or self.settings.search.enabled
        self._layers = Layers(self) if layered else None
        self._goals = [self.create_publisher(PoseStamped, f"{name}/goal", 1) for name in self.setup.names]
        self._rotation = self.create_publisher(DiagnosticStatus, "rotation", LATCHED)
        wake = self.create_guard_condition(self._publish).trigger
        self._keeper = PlanKeeper(self.setup, self.ledger.recall() or self.settings.ferry.planner, wake)
        self.add_on_set_parameters_callback(self._change_planner)
        self.listen(PoseArray, "centroids", self._receive_centroids)
        self.listen(PointCloud2, "users", self._receive_users)
        self.watch_swarm()
        self.create_timer(planning_period(self.settings), self._ask)
        self.create_timer(REPEAT_PERIOD, self._keep_up)
        if layered:
            self.create_timer(LAYER_PERIOD, self._steer)

    def finish(self) -> None:
        self._keeper.close()
        if self._layers:
            self._layers.close()
        if self._abandoned:
            self.exit_status = report_failure(RunError(f"The mission was given up. {self._abandoned}"))

    def _change_planner(self, parameters: list[Parameter]) -> SetParametersResult:
        # Loading a planner runs its code, so DDS may only choose among those that the operator has named.
        choices = list(dict.fromkeys([*PLANNERS, self.settings.ferry.planner]))
        for name in (each.value for each in parameters if each.name == PLANNER):
            if name not in choices:
                reason = f"{str(name)[:80]!r} cannot be flown now: choose from {', '.join(choices)}"
                return SetParametersResult(successful=False, reason=reason)
            self._keeper.change(name)
            self.ledger.keep(name)
        return SetParametersResult(successful=True)

    def _receive_centroids(self, message: PoseArray) -> None:
        self._centroids = read_centroids(message, max(self.settings.clusters, SPARE_CENTROIDS))
        self._centroids_at = time.monotonic()

    def _receive_users(self, cloud: PointCloud2) -> None:
        self._users, self._users_at = read_users(cloud), time.monotonic()

    def _is_fresh(self, heard_at: float) -> bool:
        return time.monotonic() - heard_at < self._timeout

    def _lacks_centroids(self) -> bool:
        return self._keeper.needs_centroids and not self._is_fresh(self._centroids_at)

    def _holders(self) -> dict[int, int]:
        """The drone that holds each post, or -1. Without layers, each drone on duty is a post."""
        if self._layers:
            posts = self._layers.tasking.posts
            return dict(zip(posts.ids.tolist(), posts.holders.tolist(), strict=True))
        return {row: row for row in np.flatnonzero(self.swarm.on_duty(time.monotonic())).tolist()}

    def _situation(self) -> Situation:
        users = self._users if self._is_fresh(self._users_at) else NO_USERS
        return Situation(
            time=self.mission_time(),
            swarm=self.swarm.copy(),
            on_duty=self.swarm.on_duty(time.monotonic()),
            centroids=self._centroids if self._is_fresh(self._centroids_at) else np.empty((0, 2)),
            users=users.positions,
            user_ids=users.ids,
        )

    def _ask(self) -> None:
        now = time.monotonic()
        on_duty = self.swarm.on_duty(now)
        # Drones that take off together are matched to the clusters together.
        climbing = (self.swarm.states == State.TAKING_OFF) & self.swarm.heard(now)
        self._begun = bool(on_duty.any()) and (self._begun or not climbing.any())
        if not self._begun or self._lacks_centroids():
            self._keeper.forget()
        elif self._layers is None:
            self._keeper.ask(self._situation())
        elif self._holders():
            self._keeper.ask(self._layers.tasking.question(self._situation()))

    def _steer(self) -> None:
        assert self._layers is not None
        unplanned = self._lacks_centroids() or bool(self._abandoned) or not self._keeper.has_started
        goals = self._layers.steer(self._situation(), self._keeper.plan, unplanned=unplanned)
        if self._layers.knows_nobody:  # so there are no centroids to wait for
            self._centroids, self._centroids_at = np.empty((0, 2)), self._users_at
        for index in np.flatnonzero(~np.isnan(goals[:, 0])).tolist():
            self._send_goal(index, goals[index])

    def _send_goal(self, index: int, goal: Floats) -> None:
        self._goals[index].publish(pose_message(np.append(goal, self.settings.flight.height), time.time()))

    def _tell_size(self, size: int) -> None:
        now = time.monotonic()
        if size != self._size:
            self._size, self._size_since = size, now
        if size not in (0, self._told_size) and self._begun and now - self._size_since >= STEADY_TIME:
            self._told_size = size
            self._posts.publish(Int32(data=size))

    def _keep_up(self) -> None:
        plan, posts = self._keeper.plan, list(self._holders())
        self._tell_size(len(posts))
        # An epoch may be long, and a change of fleet should not wait for the next.
        if planning_period(self.settings) > REPEAT_PERIOD and (not plan or plan.ids != posts):
            self._ask()
        if self._begun and self._lacks_centroids() and self._keeper.has_started:
            self.complain("centroids", "no fresh centroids, so no goals; is anyone publishing users?")
        self._publish()

    def _publish(self) -> None:
        if news := self._keeper.collect():
            self.complain("planner", news)
        if self.get_parameter(PLANNER).value != self._keeper.wanted:
            self.set_parameters([Parameter(PLANNER, value=self._keeper.wanted)])
        plan, now = self._keeper.plan, time.monotonic()
        if plan or self._keeper.trouble:
            self._abandoned = "" if plan else self._keeper.trouble
        is_due = plan is not self._sent or now - self._sent_at > 0.8 * REPEAT_PERIOD
        if plan and is_due and self._layers is None:
            self._sent, self._sent_at, on_duty = plan, now, self._holders()
            for index, goal in zip(plan.ids, plan.goals, strict=True):
                if index in on_duty:
                    self._send_goal(index, goal)
        # The first announcement says that all is ready for a take-off.
        if self._announced or (self._keeper.has_started and not self._lacks_centroids()):
            status = status_message(self._keeper.name, *self._describe(plan), level=int(bool(news)))
            if status != self._announced:
                self._announced = status
                self._rotation.publish(status)

    def _describe(self, plan: Plan | None) -> tuple[str, dict[str, int]]:
        if self._keeper.trouble:
            return "the planner is failing", {}
        if not self._begun:
            return "no drone on duty", {}
        if self._layers and self._layers.knows_nobody:
            return "searching for users", {}
        if plan is None or (rotation := plan.rotation) is None:
            return "waiting for centroids" if self._lacks_centroids() else "planning", {}
        values = {key: int(getattr(rotation, key)) for key in ("count", "jump", "jumps_per_round", "arrived")}
        holders = self._holders()
        for post, cluster in zip(plan.ids, rotation.clusters, strict=False):
            if holders.get(post, -1) >= 0:
                values[f"{self.setup.names[holders[post]]}/cluster"] = int(cluster)
        stage = (
            f"rotation {rotation.count}, a jump of {rotation.jump}" if rotation.count else "first clusters"
        )
        return f"{stage}: {'arrived' if rotation.arrived else 'on the way'}", values
