"""The faults that a settings file can script, under `virtual.faults`."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field, field_validator

from swarm_planner.section import Section

_Component = Annotated[float, Field(ge=-100, le=100)]
Vector = tuple[_Component, _Component, _Component]  # x, y, z in the arena's frame


class _Fault(BaseModel):
    model_config = Section.model_config  # its check of every field would hide `kind` from the union

    drone: str | None = Field(None, description="cf1 is the first drone; every drone if unset")
    at: float | None = Field(
        None, ge=0, le=1e6, description="Seconds after the swarm's first take-off; from switching on if unset"
    )

    @field_validator("drone", mode="before")
    @classmethod
    def _require_a_name(cls, name: object) -> object:
        number = name.removeprefix("cf") if isinstance(name, str) and name.startswith("cf") else ""
        if name is not None and not (number.isdecimal() and int(number) > 0):
            raise ValueError("name a virtual drone, such as cf1")
        return name

    @property
    def index(self) -> int | None:
        return None if self.drone is None else int(self.drone[2:]) - 1


class _Spell(_Fault):
    duration: float | None = Field(None, gt=0, le=1e6, description="Seconds; for good if unset")


class PacketLoss(_Spell):
    kind: Literal["packet_loss"] = "packet_loss"
    share: float = Field(gt=0, le=1, description="Share of the packets lost, each way")


class Delay(_Spell):
    kind: Literal["delay"] = "delay"
    seconds: float = Field(gt=0, le=10, description="Added to every packet, each way")


class DeadLink(_Spell):
    kind: Literal["dead_link"] = "dead_link"
    direction: Literal["both", "commands", "telemetry"] = "both"


class Drift(_Spell):
    kind: Literal["drift"] = "drift"
    velocity: Vector = Field(description="How fast the estimate's error grows, m/s; the error stays")


class Jump(_Spell):
    kind: Literal["jump"] = "jump"
    offset: Vector = Field(description="Added to the estimate while the fault lasts, m")


class Gust(_Spell):
    kind: Literal["gust"] = "gust"
    velocity: Vector = Field(description="Of the wind, m/s")


class BatterySag(_Spell):
    kind: Literal["battery_sag"] = "battery_sag"
    volts: float = Field(gt=0, le=3, description="Taken off the voltage, but not off the charge")


class StuckTakeOff(_Spell):
    """The motors run, but the drone cannot leave the floor."""

    kind: Literal["stuck_takeoff"] = "stuck_takeoff"


class LowBattery(_Fault):
    kind: Literal["low_battery"] = "low_battery"
    charge: float = Field(ge=0, le=1, description="Share of a full charge that is left")


class Tumble(_Fault):
    kind: Literal["tumble"] = "tumble"


Fault = Annotated[
    PacketLoss | Delay | DeadLink | Drift | Jump | Gust | BatterySag | StuckTakeOff | LowBattery | Tumble,
    Field(discriminator="kind"),
]
