"""Serves the page, from the public topics and services alone."""

import time
from functools import partial
from typing import Any
from urllib.parse import urlparse

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray, PoseStamped
from sensor_msgs.msg import PointCloud2

from swarm_planner.console import say
from swarm_planner.errors import RunError
from swarm_planner.ferry.registry import PLANNERS
from swarm_planner.flight.supervisor import AIRBORNE
from swarm_planner.nodes.base import LATCHED, NEWEST, RECENT, MissionNode
from swarm_planner.nodes.view_operator import RosOperator
from swarm_planner.view.city import load_city
from swarm_planner.view.feed import Feed

try:
    from swarm_planner.view.page.controls import Controls
    from swarm_planner.view.page.page import FRAME_PERIOD, Page
except ImportError as error:
    raise RunError(f"The page needs viser ({error}). Add it with `pip install '.[view]'`.") from None

_IN_THE_AIR = {str(state) for state in AIRBORNE}
_TOPICS = {
    "swarm": (PointCloud2, RECENT),
    "coverage": (PointCloud2, NEWEST),
    "spread": (PointCloud2, NEWEST),
    "crowds": (PointCloud2, NEWEST),
    "relief": (PointCloud2, NEWEST),
    "centroids": (PoseArray, NEWEST),
    "rotation": (DiagnosticStatus, LATCHED),
    "mission": (DiagnosticStatus, NEWEST),
    "followed_message": (DiagnosticStatus, NEWEST),
    "diagnostics": (DiagnosticArray, RECENT),
}


class ViewNode(MissionNode):
    def __init__(self) -> None:
        super().__init__("view")
        settings, setup = self.settings, self.setup
        real = any(urlparse(drone.uri).hostname not in ("127.0.0.1", "localhost") for drone in setup.fleet)
        mode = "Live" if real else "Live, virtual drones"
        self._feed = Feed(setup.names, settings.scale, settings.coverage.range)
        self._page = Page(settings.view, setup.area, load_city(settings.city), mode)
        planners = list(dict.fromkeys((settings.ferry.planner, *PLANNERS)))
        self._controls = Controls(self._page, RosOperator(self), planners, real_drones=real)
        for topic in self._feed.topics:
            kind, qos = _TOPICS.get(topic, (PoseStamped, NEWEST))
            name = "/diagnostics" if topic == "diagnostics" else topic
            self.listen(kind, name, partial(self._receive, topic), qos)
        self.create_timer(FRAME_PERIOD, self._draw)
        say(f"Watch at {self._page.server.url}")

    def wind_down(self) -> bool:
        """The emergency stop stays in reach until the drones are down."""
        return not any(drone.state in _IN_THE_AIR for drone in self._feed.frame(time.monotonic()).drones)

    def _receive(self, topic: str, message: Any) -> None:
        self._feed.receive(topic, time.monotonic(), message)

    def _draw(self) -> None:
        if not self._page.server.get_clients():
            return
        try:
            frame = self._feed.frame(time.monotonic())
            self._page.show(frame)
            self._controls.show(frame)
        except Exception as error:  # the buttons must outlive a fault in drawing
            self.complain("drawing", f"drawing failed: {error!r}")
