"""Settings of the search for unknown users."""

from pydantic import Field

from swarm_planner.section import Section


class SearchSettings(Section):
    enabled: bool = Field(False, description="The planner knows only the users that have been in a cell")
    revisit: float = Field(
        7200.0, gt=0, description="A UAV is sent to any ground that has been in no cell for this long, s"
    )
