"""Settings of the city model."""

from pathlib import Path

from pydantic import Field

from swarm_planner.section import Section


class CitySettings(Section):
    file: Path | None = Field(None, description="GeoJSON of building footprints; the built-in city if unset")


class ViewSettings(Section):
    pass
