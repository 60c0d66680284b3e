"""The ROS face of one drone."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_srvs.srv import Trigger

from swarm_planner.crazyflie.link import Link
from swarm_planner.crazyflie.squadron import Squadron
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.messages import header, pose_message, stamp_of, status_message
from swarm_planner.nodes.unblocked import UnblockedNode
from swarm_planner.wire import BadMessage, read_position, require_sane

SERVICES = ("takeoff", "hold", "resume", "land", "emergency")

_LEVELS = {State.GROUNDED: 1, State.HOLDING: 1, State.OFFLINE: 2, State.LOST: 2, State.CUT: 2}
_FARTHEST_POSE = 100.0  # m; beyond this the firmware's estimator resets itself


def offer_services(node: Node, prefix: str, order: Callable[[str], str | None]) -> None:
    """`order` is given a service's name, and returns the reason if it refuses."""

    def answer(name: str, _request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        refusal = order(name)
        response.success, response.message = refusal is None, refusal or ""
        return response

    for name in SERVICES:
        node.create_service(Trigger, prefix + name, partial(answer, name))


def forward_pose(link: Link, frame: str, message: PoseStamped) -> None:
    """Pass a pose from motion capture to its drone, or raise BadMessage."""
    if message.header.frame_id != frame:
        raise BadMessage(f"its frame is {message.header.frame_id[:40]!r}, but mocap.frame is {frame!r}")
    at, turn = message.pose.position, message.pose.orientation
    if np.abs(require_sane(np.array([at.x, at.y, at.z]))).max() > _FARTHEST_POSE:
        raise BadMessage(f"it lies beyond {_FARTHEST_POSE:g} m; send metres, not millimetres")
    stamp = stamp_of(message.header)
    try:
        fix = link.mocap.take(time.monotonic(), stamp, (at.x, at.y, at.z), (turn.x, turn.y, turn.z, turn.w))
    except ValueError as error:
        raise BadMessage(str(error)) from None
    link.forward(fix)


class Bridge(UnblockedNode):
    """`order` is given the name of one of this drone's services, and returns the reason if it refuses."""

    def __init__(
        self, squadron: Squadron, index: int, namespace: str, order: Callable[[str], str | None]
    ) -> None:
        self._drone = squadron.fleet[index]
        super().__init__(
            "bridge",
            namespace=f"{namespace.rstrip('/')}/{self._drone.name}",
            use_global_arguments=False,
            start_parameter_services=False,
        )
        self._squadron, self._index = squadron, index
        self._link = squadron.links[index]
        self._published = 0.0
        self._pose = self.create_publisher(PoseStamped, "pose", 1)
        self._battery = self.create_publisher(BatteryState, "battery", 1)
        self.listen(PoseStamped, "goal", lambda goal: squadron.set_goal(index, read_position(goal)[:2]))
        offer_services(self, "", order)

    def publish_pose(self) -> None:
        latest = self._squadron.fix(self._index)
        if latest is not None and latest.time > self._published:
            self._published = latest.time
            self._pose.publish(pose_message(latest.position, time.time() - (time.monotonic() - latest.time)))

    def publish_battery(self) -> None:
        latest, unknown = self._link.telemetry, float("nan")
        if latest is not None and time.monotonic() - latest.time < 1.0:
            unmeasured = ("temperature", "current", "charge", "capacity", "design_capacity", "percentage")
            self._battery.publish(
                BatteryState(
                    header=header(time.time()),
                    voltage=float(latest.voltage),
                    present=True,
                    power_supply_technology=BatteryState.POWER_SUPPLY_TECHNOLOGY_LIPO,
                    **dict.fromkeys(unmeasured, unknown),
                )
            )

    def status(self) -> DiagnosticStatus:
        state, reason = self._squadron.status(self._index)
        checklist, (share, latency) = self._squadron.checklist(self._index), self._link.quality
        values = {
            "state": state,
            "reason": reason,
            "link_quality": f"{share:.2f}",
            "latency": f"{latency:.4f}",
            "positioning": self._link.positioning.source or "none",
        } | {f"check/{check.name}": f"{check.verdict}: {check.text}" for check in checklist}
        level = _LEVELS.get(state, int(any(check.verdict != "pass" for check in checklist)))
        status = status_message(self._drone.name, self._squadron.describe(self._index), values, level=level)
        status.hardware_id = self._drone.uri
        return status
