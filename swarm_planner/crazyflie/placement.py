"""Where drones stand before a flight."""

import itertools
import math

import numpy as np

from swarm_planner.crazyflie.fleet import Drone, Fleet
from swarm_planner.errors import InputError
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.spacing import goal_spacing, wall_margin

ROOMY_SPACING = 1.0  # m


def virtual_fleet(count: int, port: int, settings: FlightSettings) -> Fleet:
    """`count` virtual drones on a grid in the middle of the arena."""
    if port + count > 2**16:
        raise InputError(f"{count} drones from port {port} pass port 65535. Choose a lower port.")
    room = np.maximum(settings.arena.inset(wall_margin()).size, 0)
    columns = max(1, min(count, round(math.sqrt(count * (room[0] + 1e-9) / (room[1] + 1e-9)))))
    cells = np.array([(index % columns, index // columns) for index in range(count)], dtype=np.float64)
    spans = cells.max(axis=0)
    spacing = min([ROOMY_SPACING, *(room[spans > 0] / spans[spans > 0])])
    if count > 1 and spacing < goal_spacing(settings.separation):
        raise InputError(f"{count} drones do not fit in the arena. Lower fleet.size or widen flight.arena.")
    starts = (settings.arena.centre + (cells - spans / 2) * spacing).tolist()
    return tuple(
        Drone(f"cf{index + 1}", f"udp://127.0.0.1:{port + index}", (x, y, 0.0))
        for index, (x, y) in enumerate(starts)
    )


def check_placement(fleet: Fleet, settings: FlightSettings) -> None:
    """Refuse a fleet that cannot take off safely from where it stands."""
    room = settings.arena.inset(wall_margin() - 1e-9)
    for drone in fleet:
        if not room.contains(np.array(drone.start[:2])):
            raise InputError(
                f"{drone.name} starts at {list(drone.start[:2])}, which is not {wall_margin():.2f} m inside"
                f" the arena {list(settings.arena)}. Move it, or set flight.arena."
            )
        if drone.start[2] > settings.height - 0.2:
            raise InputError(f"{drone.name} starts {drone.start[2]:g} m up. Raise flight.height above it.")
    spacing = goal_spacing(settings.separation)
    for one, other in itertools.combinations(fleet, 2):
        if (gap := math.dist(one.start[:2], other.start[:2])) < spacing - 1e-9:
            raise InputError(
                f"{one.name} and {other.name} start {gap:.2f} m apart."
                f" Stand them {spacing:.2f} m apart or more."
            )
