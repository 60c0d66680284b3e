"""Settings of the virtual drones."""

from typing import Literal

from pydantic import Field

from swarm_planner.crazyflie.virtual.faults import Fault
from swarm_planner.section import Section


class VirtualSettings(Section):
    """What kind of Crazyflie is simulated, and where it listens."""

    port: int = Field(19850, ge=1, le=65535, description="UDP port of the first drone; the rest follow it.")
    protocol: Literal[7, 12] = Field(12, description="CRTP version: 12 is 2026 firmware, 7 is early 2024.")
    noise: float = Field(
        0.002, ge=0, le=1, description="Standard deviation of the position estimate on each axis, in metres."
    )
    flight_time: float = Field(420.0, gt=0, description="Seconds of flight in a full battery.")
    swap_time: float | None = Field(
        None, ge=0, description="Seconds on the ground after which a landed drone has a full battery again."
    )
    brushless: bool = Field(False, description="Simulate the brushless model, which must be armed to fly.")
    deck: Literal["lighthouse", "loco", "flow", "none"] = Field(
        "lighthouse", description="The positioning deck; with none, positions must be sent to the drone."
    )
    faults: tuple[Fault, ...] = Field((), description="Scripted faults; config/faults.yaml shows each kind.")
