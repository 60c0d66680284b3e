"""The batteries and depots of a mission, in city metres and mission seconds."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.settings import DepotSettings, EnergySettings

HOUR = 3600.0


class Airframe(NamedTuple):
    capacity: float  # Wh
    hover_power: float  # W
    cruise_power: float  # W
    reserve: float
    climb_time: float  # s, to take off or to land
    swap: float  # s
    charge: float  # s, from empty to full


AIRFRAMES = {
    "quadrotor": Airframe(150.0, 300.0, 330.0, 0.10, 10.0, 300.0, 3600.0),  # hovers for 30 minutes
    "crazyflie": Airframe(0.925, 7.9, 8.1, 0.15, 3.0, 45.0, 2400.0),  # 250 mAh at 3.7 V, for 7 minutes
}


class Depot(NamedTuple):
    x: float
    y: float
    pads: int
    service_time: float  # s on a pad, at most
    charges: bool = False  # so the time is in proportion to what the battery lacks
    owner: int | None = None  # the only UAV that may land here

    @property
    def place(self) -> complex:
        return complex(self.x, self.y)


@dataclass(frozen=True, kw_only=True, eq=False)
class Equipment:
    """Of A UAVs. Drains are shares of a full battery in a mission second."""

    capacity: Floats  # (A,) Wh
    hover_drain: Floats  # (A,)
    cruise_drain: Floats  # (A,)
    reserve: Floats  # (A,) share of a full battery
    climb_time: float  # s
    depots: tuple[Depot, ...]

    @classmethod
    def of(
        cls,
        settings: EnergySettings,
        uavs: int,
        area: Area,
        *,
        time_scale: float = 1.0,
        own_pads: Floats | None = None,
    ) -> "Equipment":
        """`time_scale` mission seconds pass in a battery's second. (A, 2) `own_pads` replace the depots."""
        airframe = AIRFRAMES[settings.airframe]

        def each(name: str) -> Floats:
            figures = getattr(settings, name) or (getattr(airframe, name),)
            if len(figures) not in (1, uavs):
                raise InputError(
                    f"energy.{name} has {len(figures)} figures: give one, or one for each of the "
                    f"{uavs} UAVs, spares included."
                )
            return np.resize(np.array(figures, float), uavs)

        def depot(own: DepotSettings) -> Depot:
            service = own.service or settings.service
            shared = settings.service_time if service == settings.service else None
            time = next(t for t in (own.service_time, shared, getattr(airframe, service)) if t is not None)
            pads = own.pads or settings.pads or uavs
            return Depot(*own.position, pads, time * time_scale, service == "charge")

        if own_pads is None:
            depots = tuple(map(depot, settings.depots or [DepotSettings(position=tuple(area.centre))]))
        else:
            pads = (DepotSettings(position=place, pads=1) for place in own_pads.tolist())
            depots = tuple(depot(pad)._replace(owner=uav) for uav, pad in enumerate(pads))
        stored = each("capacity") * HOUR * time_scale
        return cls(
            capacity=each("capacity"),
            hover_drain=each("hover_power") / stored,
            cruise_drain=each("cruise_power") / stored,
            reserve=each("reserve"),
            climb_time=airframe.climb_time * time_scale,
            depots=depots,
        )

    def __len__(self) -> int:
        return len(self.capacity)

    @property
    def depot_positions(self) -> Floats:
        return np.array([(depot.x, depot.y) for depot in self.depots])

    def pad_time(self, depot: Depot, epoch: float) -> float:
        """From the order to land until the pad is seen to be free again, s."""
        return math.ceil((self.climb_time + depot.service_time) / epoch) * epoch
