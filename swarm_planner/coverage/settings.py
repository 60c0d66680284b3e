"""Settings of cell coverage. The defaults are the paper's Table I."""

from typing import Literal

from pydantic import Field

from swarm_planner.section import Section

CostName = Literal["range", "qos", "leaky"]
SolverName = Literal["fast", "pot"]


class CoverageSettings(Section):
    range: float = Field(1000.0, gt=0, description="Radius of a UAV's cell, m")
    capacity_ratio: float = Field(1.3, gt=0, description="The fleet's capacity over the number of users")
    clusters: int | None = Field(None, ge=1, description="Clusters to track; one for each UAV if unset")
    cost: CostName = Field("leaky", description="The tracker's cost: the paper's eq. 1, 4 or 10, in order")
    iterations: int = Field(4, ge=1, description="Most rounds of transport and medoids in one update")
    solver: SolverName = Field("fast", description="The transport solver; both are exact")
