"""The life of a node's process."""

import threading
import time
from collections.abc import Callable

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from swarm_planner.nodes.base import MissionNode

LANDING_TIMEOUT = 30.0  # s


def spin(make_node: Callable[[], MissionNode], arguments: list[str], stopping: threading.Event) -> int:
    """Run a node until it is done or `stopping` is set, and then for as long as it still has to."""
    # With rclpy's own handlers, nothing could be published once Ctrl-C is pressed.
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    try:
        node = make_node()
        executor = SingleThreadedExecutor()
        for each in (node, *node.companions):
            executor.add_node(each)
        while not stopping.is_set() and node.exit_status is None:
            executor.spin_once(timeout_sec=0.1)
        deadline = time.monotonic() + LANDING_TIMEOUT
        while not node.wind_down() and time.monotonic() < deadline:
            executor.spin_once(timeout_sec=0.1)
        node.finish()
        node.ledger.discard()
        return node.exit_status or 0
    finally:
        rclpy.try_shutdown()
