"""What really happened to the virtual drones, whatever they reported."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Event:
    """One thing that happened to one drone."""

    t: float  # seconds since the swarm started
    drone: int
    kind: str  # takeoff, landing, fall, contact, locked or fault
    detail: str = ""


@dataclass
class Record:
    """The truth about a flight."""

    events: list[Event] = field(default_factory=list)
    closest_approach: float = math.inf  # metres sideways, between two drones that were both airborne

    @property
    def contacts(self) -> int:
        """How often two drones touched."""
        return sum(event.kind == "contact" for event in self.events)

    @property
    def falls(self) -> int:
        """How often a drone hit the floor hard, or upside down."""
        return sum(event.kind == "fall" for event in self.events)

    def summary(self) -> dict[str, Any]:
        """The record as JSON values. The closest approach is None until two drones have flown at once."""
        closest = self.closest_approach
        return {
            "contacts": self.contacts,
            "falls": self.falls,
            "closest_approach_m": round(closest, 4) if math.isfinite(closest) else None,
            "events": [asdict(event) for event in self.events],
        }
