"""Settings of cell coverage. The defaults are the paper's Table I."""

from pydantic import Field

from swarm_planner.section import Section


class CoverageSettings(Section):
    range: float = Field(1000.0, gt=0, description="Radius of a UAV's cell, m")
    capacity_ratio: float = Field(1.3, gt=0, description="The fleet's capacity over the number of users")
    clusters: int | None = Field(None, ge=1, description="Clusters to track; one for each UAV if unset")
