"""Reports coverage and deliveries from where the drones really are, and keeps the run's folder."""

import time

import numpy as np
from std_msgs.msg import Int64MultiArray
from visualization_msgs.msg import MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.console import say
from swarm_planner.coverage import metric
from swarm_planner.dtn import network
from swarm_planner.errors import InputError
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.flight_log import PICTURE, FlightLog, describe_results, describe_truth
from swarm_planner.nodes.markers import city_markers, scene_markers
from swarm_planner.nodes.mission_topics import MissionTopics
from swarm_planner.nodes.scene_watch import SceneWatch
from swarm_planner.study.live import LiveMission
from swarm_planner.study.live_messages import Follower
from swarm_planner.view.city import load_city
from swarm_planner.view.scene import Scene
from swarm_planner.view.terminal import StatusDisplay
from swarm_planner.wire import FRAME, BadMessage, status_values

MEASURE_PERIOD = 0.15  # s
SHOW_PERIOD = 0.3  # s
SAVE_PERIOD = 2.0  # s
LINGER = 2.0  # s for which a generated message is still followed once it has arrived


class MissionMonitor(MissionNode):
    def __init__(self) -> None:
        super().__init__("mission_monitor")
        self._city = load_city(self.settings.city)
        metric.warm_up()
        network.warm_up(self.settings.dtn)
        carried_on = self.ledger.recall()
        self._follower, self._log = carried_on or self._begin()
        self._mission = self._follower.mission
        self._has_flown = carried_on is not None
        self._watch = SceneWatch(self)
        self._topics = MissionTopics(self, self._watch, self._follower)
        self._display = StatusDisplay()
        self._last_scene: Scene | None = None  # the latest of the flight proper, for the picture
        self._next_epoch = 0.0
        self._markers = self.create_publisher(MarkerArray, "markers", 1)
        self._city_markers = self.create_publisher(MarkerArray, "city_markers", LATCHED)
        self._city_is_shown = False
        self.listen(Int64MultiArray, "send_message", self._send_message, 64)
        self.create_timer(MEASURE_PERIOD, self._measure)
        self.create_timer(SHOW_PERIOD, self._show)
        self.create_timer(SAVE_PERIOD, self._save)

    def _begin(self) -> tuple[Follower, FlightLog | None]:
        settings, out = self.settings, self.path("out")
        if out and (out / "summary.json").exists():
            raise InputError(f"{out} already holds a run. Choose another `out`.")
        if out:
            with self.reporting("logging"):
                out.mkdir(parents=True, exist_ok=True)
        linger = settings.scale.to_mission_time(LINGER)
        follower = Follower(LiveMission(settings), ttl=settings.dtn.ttl, linger=linger)
        return follower, FlightLog(out, self.setup) if out else None

    def hear(self, report: SwarmState) -> None:
        super().hear(report)
        if self._log and (self._has_flown or (self.swarm.states >= State.ARMING).any()):
            with self.reporting("logging"):
                self._log.add_report(self.wall_time(), self.swarm, np.isfinite(report.reported))

    def wind_down(self) -> bool:
        return self.drones_are_down()

    def finish(self) -> None:
        self._display.close()
        if self._log is None or not self._has_flown:
            return
        with self.reporting("logging"):
            summary = self._log.save(self._mission)
            say(f"{describe_results(summary)}.")
            if summary["truth"]:
                say(f"{describe_truth(summary['truth'])}.")
                self.exit_status = int(bool(summary["truth"]["contacts"] or summary["truth"]["falls"]))
            say(f"Run folder: {self._log.folder}")
            self._log.draw(self._city, self._last_scene or self._watch.scene(self._served() >= 0.5), summary)
            say(f"Picture: {self._log.folder / PICTURE}")

    def _send_message(self, pair: Int64MultiArray) -> None:
        if len(pair.data) != 2:
            raise BadMessage("it must hold two users' ids, the source and the destination")
        try:
            self._follower.send(*pair.data)
        except InputError as error:
            raise BadMessage(str(error)) from None
        self._keep()

    def _measure(self) -> None:
        flying, now = self._watch.flying(), self.mission_time()
        self._has_flown |= bool(flying.any())
        # A monitor that has only just started again would take the drones for landed.
        if not (self._has_flown and self.swarm.located.any() and now > self._mission.network.time):
            return
        self._mission.advance(now, self._watch.city_users(), self._watch.users.ids, self._watch.city_uavs())
        if trouble := self._mission.roster.trouble:
            self.complain("users", f"no messages are carried: {trouble}")
        if self._log:
            self._log.add_rotation(self._watch.rotation.name, status_values(self._watch.rotation))
        if self._log and now >= self._next_epoch:
            self._next_epoch = (now // self.settings.epoch + 1) * self.settings.epoch
            with self.reporting("logging"):
                self._log.add_epoch(now, self.settings.scale.to_city(self.swarm.positions[:, :2]), flying)

    def _served(self) -> Floats:
        return self._mission.serve(self._watch.city_users(), self._watch.city_uavs())

    def _show(self) -> None:
        text = self._topics.publish_figures()
        with self.reporting("drawing"):
            served = self._served()
            self._topics.publish_users(served)
            flying = bool(self._watch.flying().any())
            self._display.show(
                self.wall_time(), self._watch.rotation.message, text, self._watch.drones(), flying
            )
            scene = self._watch.scene(served >= 0.5)
            if self.swarm.on_duty(time.monotonic()).any():
                self._last_scene = scene
            if self._markers.get_subscription_count():
                self._markers.publish(scene_markers(scene, self.settings.scale, FRAME))
            # A real city's mesh takes seconds to build, so it waits for someone to look.
            if self._city_markers.get_subscription_count() and not self._city_is_shown:
                self._city_is_shown = True
                self._city_markers.publish(city_markers(self._city, self.settings.scale, FRAME))

    def _keep(self) -> None:
        self.ledger.keep((self._follower, self._log))

    def _save(self) -> None:
        if self._log and self._has_flown:
            self._keep()  # first, so that a restart never takes back what the files have said
            with self.reporting("logging"):
                self._log.save(self._mission)
