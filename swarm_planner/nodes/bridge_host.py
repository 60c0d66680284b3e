"""The process that owns one radio: a bridge for each of its drones, and the `all/` services."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import String

from swarm_planner.console import report_failure
from swarm_planner.crazyflie.squadron import Squadron
from swarm_planner.errors import InputError, RunError
from swarm_planner.flight.call_list import CallList
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import RECENT, MissionNode
from swarm_planner.nodes.bridge import SERVICES, Bridge, forward_pose, offer_services
from swarm_planner.nodes.ledger import Ledger
from swarm_planner.nodes.rota_message import read_rota
from swarm_planner.nodes.swarm_message import swarm_message
from swarm_planner.nodes.unblocked import UnblockedNode, tell
from swarm_planner.wire import BadMessage, status_values

REPORT_PERIOD = 0.07  # s
SAME_REQUEST = 1.0  # s within which a relayed take-off and a request for one are taken to be the same
STAND_DOWN = "stand_down"  # relayed when one drone is brought down, so that no spare takes off


class BridgeHost(UnblockedNode, MissionNode):
    def __init__(self) -> None:
        super().__init__("bridges")
        setup, settings = self.setup, self.settings
        self._radio = radio = self.run["radio"] or setup.radios[0]
        if radio not in setup.radios:
            raise InputError(f"No drone is on radio {radio!r}. Choose from {', '.join(setup.radios)}.")
        self._squadron = squadron = Squadron(
            setup.fleet, radio, setup.speed, settings.flight, settings.preflight, settings.mocap
        )
        self._own = list(squadron.links)
        self._bridges = [
            Bridge(squadron, index, self.get_namespace(), partial(self._order_one, index))
            for index in self._own
        ]
        self.companions += self._bridges
        self._calls = CallList(self._own, hand_served=not setup.is_virtual)
        self.ledger = Ledger(self.path("out"), f"bridge_{radio}", self.run["started"])
        self._inherited: list[int] = self.ledger.recall() or []  # in the air when the last bridge died
        self._aloft = self._inherited
        self._scribe = ThreadPoolExecutor(1)  # a slow disk must not hold up an order
        self._stopping = False
        self._relayed_take_off = -math.inf
        self._reported_states: list[int] = []
        self._reports = self.create_publisher(PointCloud2, "swarm", 4)
        self._relay = self.create_publisher(String, "all/relay", 16)
        for link in squadron.links.values():
            self.listen(PoseStamped, link.mocap_topic, partial(forward_pose, link, settings.mocap.frame))
        if len(setup.radios) > 1:
            self.watch_swarm()
            self.listen(String, "all/relay", self._obey_relayed, 16)
            self.listen(DiagnosticArray, "/diagnostics", self._note_reasons, RECENT)
        if settings.energy.enabled:
            self.listen(PointCloud2, "relief", self._follow_rota)
        offer_services(self, "all/", self._order_all)
        squadron.start()
        self.create_timer(REPORT_PERIOD, self._report)
        self.create_timer(1.0, self._report_health)
        self._deadline = self.create_timer(0.5, self._check_connections)

    def hear(self, report: SwarmState) -> None:
        self._squadron.hear(report)

    def wind_down(self) -> bool:
        self._stopping = True
        self._calls.note("land", self._own)
        self._squadron.obey("land", self._own)
        return not (self._squadron.may_be_flying() or self._unanswered())

    def finish(self) -> None:
        self._report()
        self._squadron.close()
        self._scribe.shutdown()
        left = sorted(self._unanswered() + self._squadron.last_seen_aloft())
        if names := ", ".join(self.setup.names[index] for index in left):
            advice = "Stand clear: a drone without its bridge hovers until its battery is flat"
            self.exit_status = report_failure(
                RunError(f"Could not land {names}, last seen in the air. {advice}.")
            )
        time.sleep(2 * REPORT_PERIOD)  # DDS sends the last report from a thread of its own

    def _unanswered(self) -> list[int]:
        return [index for index in self._inherited if self._squadron.links[index].telemetry is None]

    def _order(self, indices: list[int], order: str) -> str | None:
        if order == "takeoff" and self._stopping:
            return "the bridges are shutting down"
        if (refusal := self._squadron.order(order, indices)) is None:
            self._calls.note(order, indices)
        return refusal

    def _order_one(self, index: int, order: str) -> str | None:
        refusal = self._order([index], order)
        if order in ("land", "emergency"):
            self._relay.publish(String(data=f"{STAND_DOWN} {self._radio}"))
        return refusal

    def _put_on_call(self) -> str | None:
        """With batteries, this is all that `all/takeoff` does. The scheduler sends up those that it needs."""
        swarm, everyone = self._squadron.snapshot(), list(range(len(self.setup.fleet)))
        under_way = swarm.cruising.any()
        refusal = None if under_way else self._squadron.refusal("takeoff", everyone)
        if refusal is None:
            self._calls.call(time.monotonic(), swarm)
        return refusal

    def _follow_rota(self, cloud: PointCloud2) -> None:
        duties = read_rota(cloud, len(self.setup.fleet)).duties
        for order, index in self._calls.orders(time.monotonic(), self._squadron.snapshot(), duties):
            if refusal := self._squadron.order(order, [index]):
                self.complain("relief", f"{self.setup.names[index]} cannot take off: {refusal}")

    def _order_all(self, order: str) -> str | None:
        # Each radio's process offers these services, and a request may reach any or all of them.
        if order == "takeoff" and time.monotonic() - self._relayed_take_off < SAME_REQUEST:
            return None
        if order == "takeoff" and self.settings.energy.enabled and not self._stopping:
            refusal = self._put_on_call()
        else:
            refusal = self._order(list(range(len(self.setup.fleet))), order)
        if refusal is None:
            self._relay.publish(String(data=f"{order} {self._radio}"))
        return refusal

    def _obey_relayed(self, message: String) -> None:
        order, _, sender = message.data.partition(" ")
        if order not in (*SERVICES, STAND_DOWN) or sender not in self.setup.radios:
            raise BadMessage(f"{message.data[:40]!r} is not an order from a bridge")
        if sender == self._radio or (order == "takeoff" and self._stopping):
            return
        if order == "takeoff":
            self._relayed_take_off = time.monotonic()
        if order == "takeoff" and self.settings.energy.enabled:
            self._calls.call(time.monotonic(), self._squadron.snapshot())
        elif order == STAND_DOWN:
            self._calls.note("land", self._own)
        else:
            self._squadron.obey(order, self._own)
            self._calls.note(order, self._own)

    def _note_reasons(self, report: DiagnosticArray) -> None:
        names = self.setup.names
        for status in report.status[: len(names)]:
            if status.name in names:
                self._squadron.hearsay[names.index(status.name)] = status_values(status).get("reason", "")[
                    :300
                ]

    def _report(self) -> None:
        swarm = self._squadron.snapshot()
        self._calls.review(time.monotonic(), swarm)
        swarm.on_call[self._calls.on_call] = True
        self._reports.publish(swarm_message(swarm, self._own))
        for bridge in self._bridges:
            bridge.publish_pose()
        if (states := swarm.states[self._own].tolist()) != self._reported_states:
            self._reported_states = states
            rising = swarm.airborne | (swarm.states == State.ARMING)
            aloft = [index for index in self._own if rising[index] or index in self._unanswered()]
            if aloft != self._aloft:
                self._aloft = aloft
                self._scribe.submit(self.ledger.keep, aloft)
            self._report_health()

    def _report_health(self) -> None:
        self.diagnose(*(bridge.status() for bridge in self._bridges))
        for bridge in self._bridges:
            bridge.publish_battery()
        if failure := self._squadron.failure:
            self._squadron.failure = None
            self.complain(
                "control", f"the control loop failed, so its drones land where they are:\n{failure}"
            )

    def _check_connections(self) -> None:
        links = self._squadron.links.values()
        absent = [link for link in links if link.is_absent(self.settings.flight.connect_timeout)]
        if any(link.telemetry is None and link not in absent for link in links):
            return
        self._deadline.cancel()
        # After a restart in mid-flight, the drones that did answer still need their bridges.
        if not absent or self._inherited or self._squadron.snapshot().airborne.any():
            return
        problem = f"Cannot reach {', '.join(link.drone.name for link in absent)}: {absent[0].trouble}."
        if len(absent) == len(self.setup.fleet):
            self.exit_status = report_failure(RunError(problem))
        elif self.settings.preflight.allow_absent:
            tell(f"{problem} Going ahead with the others.")
        else:
            self.exit_status = report_failure(
                RunError(f"{problem} To fly with the others, set preflight.allow_absent=true.")
            )
