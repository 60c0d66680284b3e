"""Reports coverage and deliveries from where the drones really are, and keeps the run's folder."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from diagnostic_msgs.msg import DiagnosticStatus
from std_msgs.msg import Int64MultiArray
from visualization_msgs.msg import MarkerArray

from swarm_planner.console import say
from swarm_planner.errors import InputError
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.flight_log import PICTURE, FlightLog, describe_results, describe_truth
from swarm_planner.nodes.markers import city_markers, scene_markers
from swarm_planner.nodes.messages import FRAME, BadMessage, status_message, status_values
from swarm_planner.nodes.scene_watch import SceneWatch
from swarm_planner.study.live import LiveMission
from swarm_planner.view.city import load_city
from swarm_planner.view.scene import Scene
from swarm_planner.view.terminal import StatusDisplay

MEASURE_PERIOD = 0.15  # s
SHOW_PERIOD = 0.3  # s
SAVE_PERIOD = 2.0  # s
TOUCHDOWN_TIME = 0.8  # s for the virtual drones' own record to catch up with the landing
SILENCE_TIME = 8.0  # s


class MissionMonitor(MissionNode):
    def __init__(self) -> None:
        super().__init__("mission_monitor")
        self._city = load_city(self.settings.city)
        self._mission = LiveMission(self.settings)
        self._watch = SceneWatch(self)
        self._display = StatusDisplay()
        self._log = FlightLog(out, self.setup) if (out := self.path("out")) else None
        self._last_scene: Scene | None = None  # the latest of the flight proper, for the picture
        self._flown_at: float | None = None
        self._next_epoch = 0.0
        self._figures = self.create_publisher(DiagnosticStatus, "mission", 1)
        self._markers = self.create_publisher(MarkerArray, "markers", 1)
        self._city_markers = self.create_publisher(MarkerArray, "city_markers", LATCHED)
        self._city_is_shown = False
        self.listen(Int64MultiArray, "send_message", self._send_message, 64)
        self.create_timer(MEASURE_PERIOD, self._measure)
        self.create_timer(SHOW_PERIOD, self._show)
        self.create_timer(SAVE_PERIOD, self._save)

    def hear(self, report: SwarmState) -> None:
        super().hear(report)
        if self._log and (self._flown_at is not None or (self.swarm.states >= State.ARMING).any()):
            with self._reporting("logging"):
                self._log.add_report(self.wall_time(), self.swarm, np.isfinite(report.reported))

    def wind_down(self) -> bool:
        if self._flown_at is None:
            return True
        # Silence is no landing: a busy machine can hold up the bridges' reports.
        patience = SILENCE_TIME if self.swarm.airborne.any() else TOUCHDOWN_TIME
        return time.monotonic() - self._flown_at > patience

    def finish(self) -> None:
        self._display.close()
        if self._log is None or self._flown_at is None:
            return
        with self._reporting("logging"):
            summary = self._log.save(self._mission)
            say(f"{describe_results(summary)}.")
            if summary["truth"]:
                say(f"{describe_truth(summary['truth'])}.")
                self.exit_status = int(bool(summary["truth"]["contacts"] or summary["truth"]["falls"]))
            say(f"Run folder: {self._log.folder}")
            self._log.draw(self._city, self._last_scene or self._scene(), summary)
            say(f"Picture: {self._log.folder / PICTURE}")

    def _send_message(self, pair: Int64MultiArray) -> None:
        if len(pair.data) != 2:
            raise BadMessage("it must hold two users' ids, the source and the destination")
        try:
            self._mission.send(*pair.data)
        except InputError as error:
            raise BadMessage(str(error)) from None

    def _measure(self) -> None:
        flying, now = self._watch.flying(), self.mission_time()
        if flying.any():
            self._flown_at = time.monotonic()
        if self._flown_at is None or now <= self._mission.network.time:
            return
        self._mission.advance(now, self._watch.city_users(), self._watch.users.ids, self._watch.city_uavs())
        if self._log and now >= self._next_epoch:
            self._next_epoch = (now // self.settings.epoch + 1) * self.settings.epoch
            with self._reporting("logging"):
                self._log.add_rotation(status_values(self._watch.rotation))
                self._log.add_epoch(now, self.settings.scale.to_city(self.swarm.positions[:, :2]), flying)

    def _scene(self) -> Scene:
        return self._watch.scene(
            self._mission.serve(self._watch.city_users(), self._watch.city_uavs()) >= 0.5
        )

    def _show(self) -> None:
        figures = self._mission.figures() | {"coverage_now": self._mission.coverage_now}
        text = f"{figures['delivered']} of {figures['messages']} messages delivered"
        if not np.isnan(figures["coverage_now"]):
            text = f"coverage {figures['coverage_now']:.0%}, {text}"
        self._figures.publish(status_message("mission", text, figures))
        with self._reporting("drawing"):
            flying = bool(self._watch.flying().any())
            self._display.show(
                self.wall_time(), self._watch.rotation.message, text, self._watch.drones(), flying
            )
            scene = self._scene()
            if self.swarm.on_duty(time.monotonic()).any():
                self._last_scene = scene
            if self._markers.get_subscription_count():
                self._markers.publish(scene_markers(scene, self.settings.scale, FRAME))
            # A real city's mesh takes seconds to build, so it waits for someone to look.
            if self._city_markers.get_subscription_count() and not self._city_is_shown:
                self._city_is_shown = True
                self._city_markers.publish(city_markers(self._city, self.settings.scale, FRAME))

    def _save(self) -> None:
        if self._log and self._flown_at is not None:
            with self._reporting("logging"):
                self._log.save(self._mission)

    @contextmanager
    def _reporting(self, job: str) -> Iterator[None]:
        """A full disk or a fault in drawing is reported, and the flight goes on."""
        try:
            yield
        except Exception as error:
            self.complain(job, f"{job} failed: {error!r}")
