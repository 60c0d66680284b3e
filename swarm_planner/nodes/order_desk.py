"""Passes the director's and the operator's orders to the bridges."""

import math
import time
from functools import partial

from rclpy.client import Client
from rclpy.node import Node
from rclpy.task import Future
from std_srvs.srv import Trigger

from swarm_planner.console import say
from swarm_planner.nodes.keyboard import Order

RETRY_PERIOD = 1.0  # s

_DONE = {
    "takeoff": "Cleared to fly",
    "hold": "Holding",
    "resume": "Resuming",
    "land": "Landing",
    "emergency": "Motors cut",
}
_INSISTENT = ("hold", "land", "emergency")


class OrderDesk:
    def __init__(self, node: Node) -> None:
        self._node = node
        # Made now, as finding a service takes time that an emergency stop does not have.
        self._clients: dict[Order, Client] = {}
        for service in _DONE:
            self._client(Order(service))
        self._sent: dict[Order, float] = {}
        self._owed: dict[Order, float] = {}  # typed and not yet answered, with when it lapses

    def send(self, order: Order, *, tell: bool = False) -> None:
        """Call over and over; it is sent once a second. With `tell`, a refusal is printed."""
        client, now = self._client(order), time.monotonic()
        if now - self._sent.get(order, -math.inf) > RETRY_PERIOD and client.service_is_ready():
            self._sent[order] = now
            client.call_async(Trigger.Request()).add_done_callback(partial(self._answered, order, tell))

    def obey(self, order: Order) -> None:
        """A typed order. One that stops drones is repeated until a bridge answers; the others lapse."""
        overruled = ("takeoff", "resume") if order.service in _INSISTENT else ("hold",)
        self._owed = {each: until for each, until in self._owed.items() if each.service not in overruled}
        self._owed[order] = math.inf if order.service in _INSISTENT else time.monotonic() + RETRY_PERIOD
        self._sent.pop(order, None)
        if order.drone == "all" and not self._client(order).service_is_ready():
            say("The bridges do not answer yet.")
        self.keep_up()

    def keep_up(self) -> None:
        for order, until in list(self._owed.items()):
            if time.monotonic() > until:
                del self._owed[order]
                say("No answer from the bridges. Type it again.")
            else:
                self.send(order, tell=True)

    def _client(self, order: Order) -> Client:
        if order not in self._clients:
            self._clients[order] = self._node.create_client(Trigger, f"{order.drone}/{order.service}")
        return self._clients[order]

    def _answered(self, order: Order, tell: bool, call: Future) -> None:
        answer, typed = call.result(), self._owed.pop(order, None) is not None
        if answer is not None and tell and not answer.success:
            say(f"Refused: {answer.message}.")
        elif answer is not None and typed:
            say(f"{_DONE[order.service]}: {order.drone}.")
