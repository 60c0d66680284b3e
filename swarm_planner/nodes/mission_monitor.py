"""Reports coverage and deliveries from where the drones really are, and keeps the run's folder."""

import time

from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Int64MultiArray
from visualization_msgs.msg import MarkerArray

from swarm_planner.arrays import Floats
from swarm_planner.console import say
from swarm_planner.coverage import metric
from swarm_planner.dtn import network
from swarm_planner.errors import InputError
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.base import LATCHED, MissionNode
from swarm_planner.nodes.books import MEASURE_PERIOD, Books
from swarm_planner.nodes.flight_log import PICTURE, describe_results, describe_truth
from swarm_planner.nodes.markers import city_markers, scene_markers
from swarm_planner.nodes.mission_topics import MissionTopics
from swarm_planner.nodes.rota_message import read_rota
from swarm_planner.nodes.scene_watch import SceneWatch
from swarm_planner.view.city import load_city
from swarm_planner.view.scene import Scene
from swarm_planner.view.terminal import StatusDisplay
from swarm_planner.wire import FRAME, status_values

SHOW_PERIOD = 0.3  # s
SAVE_PERIOD = 2.0  # s
SETTLE_TIME = 1.0  # s after a restart in which the other nodes are found again


class MissionMonitor(MissionNode):
    def __init__(self) -> None:
        super().__init__("mission_monitor")
        self._city = load_city(self.settings.city)
        metric.warm_up()
        network.warm_up(self.settings.dtn)
        self._books: Books
        self._behind_since: float | None  # after a restart, the Unix time up to which the books are made up
        self._books, self._behind_since = self.ledger.recall() or (self._begin(), None)
        self._mission, self._log = self._books.mission, self._books.log
        self._watch = SceneWatch(self, self._books)
        self._topics = MissionTopics(self, self._watch, self._books)
        self._display = StatusDisplay()
        self._last_scene: Scene | None = None  # the latest of the flight proper, for the picture
        self._made_at = time.monotonic()
        self._markers = self.create_publisher(MarkerArray, "markers", 1)
        self._city_markers = self.create_publisher(MarkerArray, "city_markers", LATCHED)
        self._city_is_shown = False
        self.listen(Int64MultiArray, "send_message", self._send_message, 64)
        self.listen(PointCloud2, "relief", self._receive_rota)
        self.create_timer(MEASURE_PERIOD, self._measure)
        self.create_timer(SHOW_PERIOD, self._show)
        self.create_timer(SAVE_PERIOD, self._save)

    def _begin(self) -> Books:
        if out := self.path("out"):
            if (out / "summary.json").exists():
                raise InputError(f"{out} already holds a run. Choose another `out`.")
            with self.reporting("logging"):
                out.mkdir(parents=True, exist_ok=True)
        return Books(self.setup, out)

    def _catch_up(self) -> None:
        since, self._behind_since = self._behind_since, None
        if since is not None and self._log:
            with self.reporting("catching up"):
                self._books.catch_up(self._log, self.run["started"], since)

    def hear(self, report: SwarmState) -> None:
        super().hear(report)
        if self._behind_since is None:
            with self.reporting("logging"):
                self._books.note_report(self.wall_time(), self.swarm, report)

    def wind_down(self) -> bool:
        return self.drones_are_down()

    def finish(self) -> None:
        self._display.close()
        self._catch_up()
        if self._log is None or not self._books.has_flown:
            return
        with self.reporting("logging"):
            summary = self._log.save(self._mission, self._books.figures())
            say(f"{describe_results(summary)}.")
            if summary["truth"]:
                say(f"{describe_truth(summary['truth'])}.")
                self.exit_status = int(bool(summary["truth"]["contacts"] or summary["truth"]["falls"]))
            say(f"Run folder: {self._log.folder}")
            self._log.draw(self._city, self._last_scene or self._watch.scene(self._served() >= 0.5), summary)
            say(f"Picture: {self._log.folder / PICTURE}")

    def _send_message(self, pair: Int64MultiArray) -> None:
        if self._behind_since is None:  # or else it is found in the recording
            self._books.send(list(pair.data))
            self._keep()

    def _receive_rota(self, cloud: PointCloud2) -> None:
        rota = read_rota(cloud, len(self.setup.fleet))
        if self._behind_since is None:
            with self.reporting("logging"):
                self._books.note_rota(rota)

    def _measure(self) -> None:
        if self._behind_since is not None and time.monotonic() - self._made_at < SETTLE_TIME:
            return
        self._catch_up()
        if not self.swarm.located.any():
            return
        with self.reporting("logging"):
            self._books.measure(self.wall_time(), self.swarm, self._watch.flying(), self._watch.users)
        if trouble := self._mission.roster.trouble:
            self.complain("users", f"no messages are carried: {trouble}")
        if self._log:
            self._log.add_rotation(self._watch.rotation.name, status_values(self._watch.rotation))

    def _served(self) -> Floats:
        return self._mission.serve(self._watch.city_users(), self._watch.city_uavs())

    def _show(self) -> None:
        if self._behind_since is not None:
            return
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
        self.ledger.keep((self._books, time.time()))

    def _save(self) -> None:
        if self._behind_since is None:
            self._keep()  # first, so that a restart never takes back what the files have said
            if self._log and self._books.has_flown:
                with self.reporting("logging"):
                    self._log.save(self._mission, self._books.figures())
