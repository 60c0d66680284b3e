"""The one place where the city becomes the arena, and back."""

from pydantic import Field

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.section import Section


class Scale(Section):
    """Both frames share their origin and axes: x east, y north."""

    space: float = Field(1000.0, gt=0, description="City metres to one arena metre")
    time: float = Field(30.0, gt=0, description="Mission seconds to one wall second")

    def to_arena(self, city: Floats) -> Floats:
        return city / self.space

    def to_city(self, arena: Floats) -> Floats:
        return arena * self.space

    def to_city_area(self, arena: Area) -> Area:
        return Area(*(bound * self.space for bound in arena))

    def to_arena_length(self, city_metres: float) -> float:
        return city_metres / self.space

    def to_arena_speed(self, city_speed: float) -> float:
        return city_speed * self.time / self.space

    def to_mission_time(self, wall_seconds: float) -> float:
        return wall_seconds * self.time

    def to_wall_time(self, mission_seconds: float) -> float:
        return mission_seconds / self.time
