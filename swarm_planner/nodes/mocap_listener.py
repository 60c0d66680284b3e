"""Motion capture for `swarm-planner check`, which has no bridge to forward it."""

import os
import time
from collections.abc import Sequence
from functools import partial

import rclpy
from geometry_msgs.msg import PoseStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from swarm_planner.crazyflie.link import Link
from swarm_planner.nodes.bridge import forward_pose
from swarm_planner.nodes.discovery import discovery_environment
from swarm_planner.nodes.unblocked import UnblockedNode


class MocapListener:
    def __init__(self, links: Sequence[Link], frame: str) -> None:
        os.environ.update(discovery_environment())
        self._context = rclpy.Context()
        rclpy.init(args=[], context=self._context, signal_handler_options=SignalHandlerOptions.NO)
        self._node = UnblockedNode("preflight_check", context=self._context)
        for link in links:
            self._node.listen(PoseStamped, link.mocap_topic, partial(forward_pose, link, frame))
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self._node)

    def listen(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._executor.spin_once(timeout_sec=left)

    def close(self) -> None:
        self._node.destroy_node()
        self._context.try_shutdown()
