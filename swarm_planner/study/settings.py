"""Settings of offline runs."""

from pydantic import Field

from swarm_planner.study.sweep.settings import SweepSettings


class StudySettings(SweepSettings):
    step: float = Field(10.0, gt=0, description="Longest time between samples of movement and coverage, s")
    position_noise: float = Field(
        0.0, ge=0, le=1e6, description="Standard deviation of the error in a user's reported x and y, m"
    )
    report_delay: float = Field(0.0, ge=0, description="Age of users' reports when the planner gets them, s")
