"""Settings of the fleet and of ferrying. The defaults are the paper's Table I."""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from swarm_planner.ferry.registry import check_planner_name
from swarm_planner.section import Section


class FleetSettings(Section):
    size: int = Field(10, ge=1, le=10_000, description="Number of UAVs")
    speed: float = Field(20.0, gt=0, description="Top speed of a UAV, m/s")
    changes: tuple[tuple[Annotated[float, Field(gt=0)], Annotated[int, Field(ge=0, le=10_000)]], ...] = Field(
        (), description="Later sizes of the fleet, as [[time, size], ...]"
    )

    @property
    def largest(self) -> int:
        return max([self.size, *(size for _, size in self.changes)])

    def size_at(self, time: float) -> int:
        return max([(0.0, self.size), *(change for change in self.changes if change[0] <= time)])[1]

    @field_validator("changes")
    @classmethod
    def _one_size_at_a_time(cls, changes: tuple[tuple[float, int], ...]) -> tuple[tuple[float, int], ...]:
        if len(dict(changes)) < len(changes):
            raise ValueError("give each time only once")
        return changes


class FerrySettings(Section):
    planner: str = Field("binary", description="A planner's name")
    priority: float = Field(
        0.5, ge=0, le=1, description="What `adaptive` puts first: 0 for coverage, 1 for delivery"
    )
    timing: Literal["fixed", "dwell"] = Field(
        "fixed", description="Count the interval from the last rotation, or from when all have arrived"
    )
    rotation_interval: float = Field(60.0, gt=0, description="Time between rotations, s")
    alternate: bool = Field(
        False, description="Split the fleet into halves that rotate in turns, under `tsp` and `binary`"
    )
    arrival_radius: float | None = Field(
        None, gt=0, description="A UAV this near its centroid has arrived, m; one epoch's flight if unset"
    )
    arrival_timeout: float | None = Field(
        None,
        gt=0,
        description="Longest wait for arrivals under dwell timing, s; two crossings of the area if unset",
    )
    order_solver: Literal["fast", "genetic", "ortools"] = Field(
        "fast",
        description="What orders the clusters; the paper has `genetic` for `binary`, `ortools` for `tsp`",
    )
    order_budget: float = Field(
        0.1, gt=0, description="Wall time for solving one order in flight, s; offline runs ignore it"
    )
    population: int = Field(100, ge=2, le=100_000, description="Orders in the genetic algorithm's population")
    generations: int = Field(100, ge=1, description="Generations of the genetic algorithm")

    @field_validator("planner")
    @classmethod
    def _name_a_planner(cls, name: str) -> str:
        return check_planner_name(name)
