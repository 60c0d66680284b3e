"""Settings of batteries, depots and spares."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_serializer, field_validator

from swarm_planner.section import Section

Service = Literal["swap", "charge"]
Amounts = Annotated[tuple[Annotated[float, Field(gt=0, le=1e9)], ...], Field(min_length=1)]
Shares = Annotated[tuple[Annotated[float, Field(ge=0, lt=1)], ...], Field(min_length=1)]
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]


class DepotSettings(Section):
    """What is unset here is as under `energy`."""

    position: tuple[Coordinate, Coordinate]
    pads: int | None = Field(None, ge=1, le=20_000)
    service: Service | None = None
    service_time: float | None = Field(None, ge=0, le=1e9)


class EnergySettings(Section):
    enabled: bool = Field(False, description="Batteries run down, and spares relieve the UAVs on post")
    airframe: Literal["quadrotor", "crazyflie"] = Field(
        "quadrotor", description="Whose figures stand in for those that are unset"
    )
    capacity: Amounts | None = Field(None, description="Of a battery, Wh: one figure, or one for each UAV")
    hover_power: Amounts | None = Field(None, description="W: one figure, or one for each UAV")
    cruise_power: Amounts | None = Field(None, description="At fleet.speed, W: one, or one for each UAV")
    reserve: Shares | None = Field(None, description="Share of a battery left on landing: one, or one each")
    spares: int = Field(0, ge=0, le=10_000, description="UAVs besides the fleet.size that hold posts")
    depots: tuple[DepotSettings, ...] | None = Field(
        None, min_length=1, description="Each [x, y] or {position: [x, y], pads: 2}; the centre if unset"
    )
    pads: int | None = Field(None, ge=1, le=20_000, description="At each depot; one for each UAV if unset")
    service: Service = Field("swap", description="What is done with a battery on a pad")
    service_time: float | None = Field(
        None, ge=0, le=1e9, description="Of a swap, or of a charge from empty to full, s"
    )
    allow_gaps: bool = Field(False, description="Fly even if there are too few spares or pads for the posts")

    @field_validator("capacity", "hover_power", "cruise_power", "reserve", mode="before")
    @classmethod
    def _one_figure_is_a_list(cls, value: Any) -> Any:
        if isinstance(value, bool):
            raise ValueError("this is not a true or false setting")
        return value if value is None or isinstance(value, list | tuple) else [value]

    @field_serializer("capacity", "hover_power", "cruise_power", "reserve")
    def _one_figure_is_written_alone(self, figures: tuple[float, ...] | None) -> float | list[float] | None:
        return None if figures is None else figures[0] if len(figures) == 1 else list(figures)

    @field_validator("depots", mode="before")
    @classmethod
    def _a_point_is_a_depot(cls, depots: Any) -> Any:
        if not isinstance(depots, list | tuple):
            return [depots] if isinstance(depots, dict) else depots
        if depots and all(isinstance(each, int | float) for each in depots):
            depots = [depots]
        return [{"position": each} if isinstance(each, list | tuple) else each for each in depots]
