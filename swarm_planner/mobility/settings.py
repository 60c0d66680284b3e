"""Settings of the mobility models and of reading traces."""

from typing import Literal

from pydantic import Field

from swarm_planner.section import Section


class MobilitySettings(Section):
    model: Literal["random-waypoint"] = Field("random-waypoint", description="How users move without a trace")
    users: int = Field(100, ge=1, le=1_000_000, description="Number of users")


class TraceSettings(Section):
    pass
