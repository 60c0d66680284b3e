"""The settings that say which runs a comparison makes. No single run depends on them."""

from typing import Any

from pydantic import Field, field_validator

from swarm_planner.ferry.registry import check_planner_name
from swarm_planner.section import Section


class SweepSettings(Section):
    planners: tuple[str, ...] | None = Field(
        None, min_length=1, description="Planners to compare, each against the first; all built in if unset"
    )
    models: tuple[str, ...] | None = Field(
        None, min_length=1, description="Mobility models to use without traces; mobility.model if unset"
    )
    seeds: int | None = Field(
        None, ge=1, le=100_000, description="Seeds for each trace or model; 10, or 1 for several traces"
    )
    sweeps: dict[str, dict[str, Any] | None] | None = Field(
        None, description="Sweeps by title, each of the form {setting: [values], ...}"
    )

    @field_validator("planners", "models", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, names: Any) -> Any:
        return [name.strip() for name in names.split(",")] if isinstance(names, str) else names

    @field_validator("planners")
    @classmethod
    def _name_planners(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        return names and tuple(map(check_planner_name, names))
