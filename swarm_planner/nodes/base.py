"""What the nodes share: settings from parameters, the mission's clock, and guarded inputs."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import PointCloud2

from swarm_planner.configure import Assignment, flatten, known_keys
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.ledger import Ledger
from swarm_planner.nodes.messages import header, status_message
from swarm_planner.nodes.setup import load_setup
from swarm_planner.nodes.swarm_message import read_swarm
from swarm_planner.wire import BadMessage

# Best effort hears every kind of publisher, and a stream needs only its newest message.
NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = QoSProfile(depth=16, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)

TOUCHDOWN_TIME = 0.8  # s for the virtual drones' own record to catch up with the landing
SILENCE_TIME = 8.0  # s

_RUN_PARAMETERS = {"config": "", "drones": "", "out": "", "radio": "", "started": 0.0}


class GuardedNode(Node):
    """A node that drops a bad message, and says so on /diagnostics."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self._diagnostics = self.create_publisher(DiagnosticArray, "/diagnostics", 16)
        self._complained: dict[str, float] = {}

    def listen(
        self, kind: type, topic: str, receive: Callable[[Any], None], qos: QoSProfile | int = NEWEST
    ) -> None:
        def guarded(message: Any) -> None:
            try:
                receive(message)
            except BadMessage as error:
                self.complain(topic, f"dropped a message on {topic}: {error}")

        self.create_subscription(kind, topic, guarded, qos)

    def complain(self, subject: str, text: str) -> None:
        """Warn, at most once a second for each subject."""
        if time.monotonic() - self._complained.get(subject, -1.0) >= 1.0:
            self._complained[subject] = time.monotonic()
            self.diagnose(status_message(f"{self.get_fully_qualified_name()}: {subject}", text, level=1))
            self.warn(text)

    def warn(self, text: str) -> None:
        self.get_logger().warning(text, throttle_duration_sec=5.0)

    @contextmanager
    def reporting(self, job: str) -> Iterator[None]:
        """A full disk or a fault in drawing is reported, and the flight goes on."""
        try:
            yield
        except Exception as error:
            self.complain(job, f"{job} failed: {error!r}")

    def diagnose(self, *statuses: DiagnosticStatus) -> None:
        self._diagnostics.publish(DiagnosticArray(header=header(time.time()), status=list(statuses)))


class MissionNode(GuardedNode):
    """The main node of a process. Its parameters are the settings, over those in the file `config`."""

    changeable: tuple[str, ...] = ()  # the settings that may be set while it runs

    def __init__(self, name: str) -> None:
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        given = {key: value.value for key, value in self.get_parameters_by_prefix("").items()}
        self.run = {key: given.pop(key, default) for key, default in _RUN_PARAMETERS.items()}
        ours = {key: value for key, value in given.items() if not _belongs_to_ros(key)}
        overrides = [Assignment(key, value, f"Parameter of {name}") for key, value in ours.items()]
        self.setup = load_setup(self.path("config"), self.path("drones"), overrides)
        self.settings = self.setup.settings
        self.swarm = SwarmState.at(self.setup.starts)
        self._seen_flying = -math.inf
        self.companions: list[Node] = []  # further nodes of this process
        self.exit_status: int | None = None  # set to end the process
        self._origin = time.monotonic() - (time.time() - self.run["started"] if self.run["started"] else 0)
        self.ledger = Ledger(self.path("out"), name, self.run["started"])
        self._declare_settings()

    def path(self, parameter: str) -> Path | None:
        return Path(str(self.run[parameter])) if self.run[parameter] else None

    def wall_time(self) -> float:
        """Seconds since the run began."""
        return time.monotonic() - self._origin

    def mission_time(self) -> float:
        return self.settings.scale.to_mission_time(self.wall_time())

    def watch_swarm(self) -> None:
        self.listen(
            PointCloud2, "swarm", lambda cloud: self.hear(read_swarm(cloud, len(self.setup.fleet))), RECENT
        )

    def hear(self, report: SwarmState) -> None:
        self.swarm.merge(report)

    def drones_are_down(self) -> bool:
        """For a node that watches the swarm, and stays to see the landing."""
        now = time.monotonic()
        # Silence is no landing: a busy machine can hold up the bridges' reports.
        if (self.swarm.airborne & (now - self.swarm.measured < SILENCE_TIME)).any():
            self._seen_flying = now
        return now - self._seen_flying > TOUCHDOWN_TIME

    def wind_down(self) -> bool:
        """Called over and over once the node is told to stop. True lets it go."""
        return True

    def finish(self) -> None:
        """The last thing that the node does."""

    def _declare_settings(self) -> None:
        for key, value in flatten(self.settings).items():
            parts = value if isinstance(value, list) else [value]
            if value is not None and not any(isinstance(part, dict) for part in parts):  # ROS has no maps
                if self.has_parameter(key):
                    self.undeclare_parameter(key)
                descriptor = ParameterDescriptor(
                    description=known_keys()[key].description or "", read_only=key not in self.changeable
                )
                self.declare_parameter(key, value, descriptor, ignore_override=True)


def _belongs_to_ros(parameter: str) -> bool:
    return parameter in ("use_sim_time", "start_type_description_service") or parameter.startswith("qos_")
