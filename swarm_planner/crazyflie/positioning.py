"""Where a drone's position comes from, and whether that source works."""

from collections.abc import Callable
from typing import Literal

from swarm_planner.crazyflie.connection import Health
from swarm_planner.crazyflie.mocap import Mocap
from swarm_planner.flight.telemetry import Check, Verdict

Source = Literal["lighthouse", "loco", "mocap", "flow", "none"]

BLIND_VARIANCE = 0.1  # m^2
LIGHTHOUSE_TIMEOUT = 1.0  # s; a passing drone can shade a base station for less
MOST_TURN = 30.0  # degrees
_NO_GEOMETRY, _TRACKING = 1, 2  # values of `lighthouse.status`


class Positioning:
    def __init__(self, mocap: Mocap, topic: str) -> None:
        self.source: Source | None = None  # until the decks are known
        self._mocap, self._topic = mocap, topic
        self._tracked_at: float | None = None

    def choose(self, parameter: Callable[[str], float | None]) -> None:
        """A Lighthouse or Loco deck outranks motion capture, which may be there only to watch."""
        if parameter("deck.bcLighthouse4"):
            self.source = "lighthouse"
        elif parameter("deck.bcLoco") or parameter("deck.bcDWM1000"):
            self.source = "loco"
        elif self._mocap.latest is not None:
            self.source = "mocap"
        else:
            self.source = "flow" if parameter("deck.bcFlow2") or parameter("deck.bcFlow") else "none"

    def variance(self, health: Health) -> float:
        """m^2 on the worst axis. With a Flow deck, only that of the height ever shrinks."""
        return health.variance[2] if self.source in ("flow", None) else max(health.variance)

    def is_blind(self, now: float, health: Health) -> bool:
        return self._has_timed_out(now, health) or self.variance(health) > BLIND_VARIANCE

    def check(self, now: float, health: Health, flying: bool) -> Check:
        verdict, text = self._judge(now, health, flying)
        return Check("positioning", verdict, text)

    def _has_timed_out(self, now: float, health: Health) -> bool:
        if self._tracked_at is None or health.lighthouse in (_TRACKING, None):
            self._tracked_at = now
        if self.source == "lighthouse":
            return now - self._tracked_at > LIGHTHOUSE_TIMEOUT
        # A bridge that restarts in flight forwards poses for seconds before it has read the decks.
        forwarding = self.source in ("mocap", None) and self._mocap.latest is not None
        return forwarding and not self._mocap.is_fresh(now)

    def _judge(self, now: float, health: Health, flying: bool) -> tuple[Verdict, str]:
        timed_out, fix = self._has_timed_out(now, health), self._mocap.latest
        match self.source:
            case "lighthouse" if timed_out and health.lighthouse == _NO_GEOMETRY:
                return "fail", "its Lighthouse deck has no geometry: load the same system file on every drone"
            case "lighthouse" if timed_out:
                return "fail", "its Lighthouse deck sees no base station: switch them on, and clear the view"
            case "lighthouse":
                return "pass", "Lighthouse"
            case "loco":
                return "pass", "Loco"
            case "mocap" if timed_out:
                return "fail", f"the poses on {self._topic} have stopped: check its markers and the tracker"
            case "mocap" if fix and not flying and fix.turn > MOST_TURN:
                return "fail", (
                    f"motion capture shows it turned {fix.turn:.0f} degrees: stand it level and facing +x,"
                    " and define its rigid body that way"
                )
            case "mocap" if fix and fix.orientation is None:
                return "warn", "motion capture gives no orientation: stand it facing +x"
            case "mocap":
                return "pass", "motion capture"
            case "flow":
                return "warn", (
                    "a Flow deck shares no frame and drifts, so separation is not assured:"
                    " stand it on its start facing +x, fly briefly, and raise flight.separation"
                )
            case "none":
                return "fail", (
                    f"it has no positioning deck, and no pose has come on {self._topic}:"
                    " fit a deck, or set mocap.topic"
                )
        return "wait", "reading its decks"
