"""The process that owns one radio: a bridge for each of its drones, and the `all/` services."""

import time

from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String

from swarm_planner.console import report_failure
from swarm_planner.crazyflie.squadron import Squadron
from swarm_planner.errors import InputError, RunError
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import MissionNode
from swarm_planner.nodes.bridge import SERVICES, Bridge, offer_services
from swarm_planner.nodes.messages import BadMessage
from swarm_planner.nodes.swarm_message import swarm_message

REPORT_PERIOD = 0.07  # s
SLOW_HANDSHAKE = 6  # times flight.connect_timeout, for a drone that answers but is not yet connected


class BridgeHost(MissionNode):
    def __init__(self) -> None:
        super().__init__("bridges")
        radio = self.run["radio"] or self.setup.radios[0]
        if radio not in self.setup.radios:
            raise InputError(f"No drone is on radio {radio!r}. Choose from {', '.join(self.setup.radios)}.")
        self._squadron = Squadron(self.setup.fleet, radio, self.settings.flight, self.setup.speed)
        self._everyone = list(range(len(self.setup.fleet)))
        self._own = list(self._squadron.links)
        self._bridges = [Bridge(self._squadron, index, self.get_namespace()) for index in self._own]
        self.companions += self._bridges
        self._stopping = False
        self._reported_states: list[int] = []
        self._reports = self.create_publisher(PointCloud2, "swarm", 4)
        self._relay = self.create_publisher(String, "all/relay", 16)
        if len(self.setup.radios) > 1:
            self.watch_swarm()
            self.listen(String, "all/relay", self._obey_relayed, 16)
        offer_services(self, "all/", self._order_all)
        self._squadron.start()
        self._connecting_since = time.monotonic()
        self.create_timer(REPORT_PERIOD, self._report)
        self.create_timer(1.0, self._report_health)
        self._deadline = self.create_timer(0.5, self._check_connections)

    def hear(self, report: SwarmState) -> None:
        self._squadron.hear(report)

    def wind_down(self) -> bool:
        self._stopping = True
        self._squadron.obey("land", self._own)
        return not self._squadron.may_be_flying()

    def finish(self) -> None:
        self._report()
        self._squadron.close()
        time.sleep(2 * REPORT_PERIOD)  # DDS sends the last report from a thread of its own

    def _order_all(self, order: str) -> str | None:
        if order == "takeoff" and self._stopping:
            return "the bridges are shutting down"
        refusal = self._squadron.order(order, self._everyone)
        if refusal is None:
            # Each radio's process offers these services, and a request need not reach them all.
            self._relay.publish(String(data=order))
        return refusal

    def _obey_relayed(self, message: String) -> None:
        if message.data not in SERVICES:
            raise BadMessage(f"{message.data[:40]!r} is not an order")
        self._squadron.obey(message.data, self._own)

    def _report(self) -> None:
        swarm = self._squadron.snapshot()
        self._reports.publish(swarm_message(swarm, self._own))
        for bridge in self._bridges:
            bridge.publish_pose()
        if (states := swarm.states[self._own].tolist()) != self._reported_states:
            self._reported_states = states
            self._report_health()

    def _report_health(self) -> None:
        self.diagnose(*(bridge.status() for bridge in self._bridges))
        for bridge in self._bridges:
            bridge.publish_battery()

    def _check_connections(self) -> None:
        silent = [link for link in self._squadron.links.values() if link.telemetry is None]
        # After a restart in mid-flight, the drones that did answer still need their bridges.
        if not silent or self._squadron.snapshot().airborne.any():
            self._deadline.cancel()
            return
        waited = (time.monotonic() - self._connecting_since) / self.settings.flight.connect_timeout
        if late := [link for link in silent if waited > (SLOW_HANDSHAKE if link.answering else 1)]:
            names = ", ".join(link.drone.name for link in late)
            self.exit_status = report_failure(RunError(f"Cannot reach {names}: {late[0].trouble}."))
