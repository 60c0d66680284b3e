"""Carries the page's orders out through the public services and topics."""

import threading
import time
from typing import Any

import numpy as np
from rcl_interfaces.srv import SetParameters
from rclpy.client import Client
from rclpy.parameter import Parameter
from rclpy.publisher import Publisher
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Int64MultiArray
from std_srvs.srv import Trigger

from swarm_planner.arrays import Floats
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.clouds import cloud_message

ANSWER_TIMEOUT = 10.0  # s


class RosOperator:
    """Its methods wait for the node's executor, so they are for other threads."""

    def __init__(self, node: MissionNode) -> None:
        self._scale = node.settings.scale
        orders = ("takeoff", "hold", "resume", "land", "emergency")
        self._orders: dict[str, Client] = {
            name: node.create_client(Trigger, f"all/{name}") for name in orders
        }
        self._parameters: Client = node.create_client(SetParameters, "ferry_scheduler/set_parameters")
        self._messages = node.create_publisher(Int64MultiArray, "send_message", 16)
        self._crowds = node.create_publisher(PointCloud2, "move_crowd", 16)

    def order(self, name: str) -> str | None:
        answer = _call(self._orders[name], Trigger.Request())
        if answer is None:
            return "the bridges do not answer"
        return None if answer.success else str(answer.message)

    def change_planner(self, name: str) -> str | None:
        change = Parameter("ferry.planner", value=name).to_parameter_msg()
        answer = _call(self._parameters, SetParameters.Request(parameters=[change]))
        if answer is None:
            return "the scheduler does not answer"
        return None if answer.results[0].successful else str(answer.results[0].reason)

    def send_message(self, source: int, destination: int) -> str | None:
        return _publish(self._messages, Int64MultiArray(data=[source, destination]))

    def move_crowd(self, crowd: int, centre: Floats) -> str | None:
        x, y = self._scale.to_arena(centre[:, None])
        return _publish(self._crowds, cloud_message({"id": np.array([crowd]), "x": x, "y": y}, time.time()))


def _call(client: Client, request: Any) -> Any:
    """The answer, or None."""
    if not client.service_is_ready():
        return None
    answered = threading.Event()
    future = client.call_async(request)
    future.add_done_callback(lambda _: answered.set())
    if not answered.wait(ANSWER_TIMEOUT) and not future.done():
        client.remove_pending_request(future)
    return future.result()


def _publish(publisher: Publisher, message: Any) -> str | None:
    publisher.publish(message)
    return None if publisher.get_subscription_count() else "no node is listening"
