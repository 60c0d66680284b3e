"""What every process of a flight agrees on. It imports no ROS."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.configure import Assignment, change, read_assignments, resolve
from swarm_planner.crazyflie.fleet import Fleet, read_fleet
from swarm_planner.crazyflie.placement import check_placement, virtual_fleet
from swarm_planner.crazyflie.traffic_budget import check_radios
from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.equipment import AIRFRAMES
from swarm_planner.resources import config_file
from swarm_planner.settings import Settings

TOP_SPEED = 1.0  # arena m/s, the fastest at which avoidance is tested
FASTEST_PLANNING = 0.1  # s


@dataclass(frozen=True)
class Setup:
    settings: Settings
    fleet: Fleet

    @property
    def names(self) -> list[str]:
        return [drone.name for drone in self.fleet]

    @property
    def starts(self) -> Floats:
        """(N, 3) arena m."""
        return np.array([drone.start for drone in self.fleet])

    @property
    def radios(self) -> list[str]:
        return list(dict.fromkeys(drone.radio for drone in self.fleet))

    @property
    def is_virtual(self) -> bool:
        return all(drone.is_virtual for drone in self.fleet)

    @property
    def speed(self) -> float:
        """Arena m/s."""
        return self.settings.scale.to_arena_speed(self.settings.fleet.speed)

    @property
    def area(self) -> Area:
        """The operating area in city metres."""
        return self.settings.area or self.settings.scale.to_city_area(self.settings.flight.arena)


def planning_period(settings: Settings) -> float:
    """Wall seconds between updates of the clusters, and between plans."""
    return max(settings.scale.to_wall_time(settings.epoch), FASTEST_PLANNING)


def service_time(settings: Settings) -> float:
    """Wall seconds that a battery takes to swap or charge."""
    energy = settings.energy
    usual: float = getattr(AIRFRAMES[energy.airframe], energy.service)
    return usual if energy.service_time is None else energy.service_time


def load_setup(config: Path | None, drones: Path | None, overrides: Iterable[Assignment] = ()) -> Setup:
    """The demo's settings under the user's, and the fleet in `drones`, or else a virtual one."""
    files = [config_file("demo.yaml"), *([config] if config else [])]
    settings = resolve([*(each for file in files for each in read_assignments(file)), *overrides])
    if settings.fleet.changes and not settings.energy.enabled:
        raise InputError("In flight, fleet.changes sends drones to their pads, so it needs energy.enabled.")
    if drones is None:
        settings = _with_virtual_swaps(settings)
        fleet = virtual_fleet(settings.uavs, settings.virtual.port, settings.flight)
    else:
        fleet = read_fleet(drones)
        settings = _sized_for(len(fleet), settings, drones)
    check_placement(fleet, settings.flight)
    check_radios(fleet, settings.preflight.radio_rate)
    setup = Setup(settings, fleet)
    if setup.speed > TOP_SPEED + 1e-9:
        raise InputError(
            f"fleet.speed and scale.time make the drones fly at {setup.speed:.2f} m/s, and the limit is"
            f" {TOP_SPEED:g} m/s. Lower one of them."
        )
    return setup


def endurance_notes(setup: Setup) -> list[str]:
    """Warnings for the operator. A fleet whose batteries cannot sustain the mission is refused."""
    energy = setup.settings.energy
    if not energy.enabled:
        return []
    from swarm_planner.nodes.shifts import Shifts  # SciPy would slow the start of every node

    notes = Shifts(setup.settings, setup.area, setup.starts[:, :2]).notes
    if energy.depots or energy.pads:
        notes.append("energy.depots and energy.pads are not used in flight: each drone's start is its pad.")
    return notes


def _sized_for(drones: int, settings: Settings, file: Path) -> Settings:
    spares = settings.uavs - settings.fleet.largest
    if spares >= drones:
        raise InputError(f"{file} has {drones} drones, so energy.spares must be {drones - 1} or less.")
    if not settings.fleet.changes:
        return change(settings, {"fleet.size": drones - spares})
    if settings.uavs > drones:
        raise InputError(
            f"{file} has {drones} drones, but fleet.changes and the spares take {settings.uavs}."
        )
    return settings


def _with_virtual_swaps(settings: Settings) -> Settings:
    if not settings.energy.enabled or settings.virtual.swap_time is not None:
        return settings
    return change(settings, {"virtual.swap_time": service_time(settings)})
