"""Settings of the flight, in arena metres and wall seconds."""

from typing import Annotated

from pydantic import AfterValidator, Field, model_validator

from swarm_planner.area import Area, require_extent
from swarm_planner.section import Section


class FlightSettings(Section):
    arena: Annotated[Area, AfterValidator(require_extent)] = Field(
        Area(-2.0, -2.0, 2.0, 2.0), description="Where drones may be: [x_min, y_min, x_max, y_max], m"
    )
    height: float = Field(0.6, ge=0.2, description="Cruising height, m")
    ceiling: float = Field(1.5, gt=0, description="Greatest height allowed, m")
    separation: float = Field(0.25, ge=0.25, description="Least distance between drones, sideways, m")
    connect_timeout: float = Field(10.0, gt=0, description="Time allowed for a drone to connect, s")
    low_battery: float = Field(3.2, gt=0, description="Land when the battery stays under this in flight, V")
    jump_limit: float = Field(0.12, gt=0, description="Land when the position estimate jumps by more, m")
    tracking_limit: float = Field(0.3, ge=0.2, description="Hold, then land, when this far off course, m")
    hold_timeout: float = Field(20.0, gt=0, description="Land after holding this long for a fault, s")

    @model_validator(mode="after")
    def _leave_room_above(self) -> "FlightSettings":
        if self.ceiling < self.height + 0.2:
            raise ValueError("flight.ceiling must be at least 0.2 m above flight.height")
        return self
