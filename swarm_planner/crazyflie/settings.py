"""Settings of the checks before a flight."""

from swarm_planner.section import Section


class PreflightSettings(Section):
    pass
