"""What one mission holds in store, all drawn from its seed."""

import math
import random
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.crazyflie.virtual import faults as f
from swarm_planner.errors import InputError
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.spacing import goal_spacing, spread_goals, wall_margin

CRUISE = 18.0  # s from the order to take off to the order to land
_LATEST_FAULT = 22.0  # s, so that some strike during the landing
_FEWEST_DRONES, _MOST_DRONES = 3, 8

GroundKind = Literal["bridge_killed", "bridge_cut_off", "scheduler_killed", "hold", "emergency_stop"]
_DRONE_KINDS = ("packet_loss", "delay", "dead_link", "drift", "jump", "gust", "battery_sag", "low_battery")
# The faults that end a flight at once are the rarer ones.
_KINDS = [*_DRONE_KINDS, "dead_link", "jump", "bridge_killed"] * 2 + ["stuck_takeoff", "tumble"]
_KINDS += [*get_args(GroundKind), "bridge_cut_off"]


@dataclass(frozen=True)
class GroundFault:
    kind: GroundKind
    drone: int  # the one struck, or one whose bridge is
    at: float  # s after the order to take off
    duration: float  # s; may be infinite


@dataclass(frozen=True)
class Plan:
    seed: int
    starts: Floats  # (N, 3) arena m, which are also the pads
    posts: Floats  # (N, 2) arena m, between which the drones change places
    radios: list[list[int]]
    speed: float  # m/s
    brushless: bool
    relief_at: float | None  # s at which the last drone takes off, and the first turns for its pad
    second_flight: bool
    faults: tuple[f.Fault, ...]
    ground_faults: tuple[GroundFault, ...]


def most_drones(flight: FlightSettings) -> int:
    """How many drones a mission may have and still leave them room to pass."""
    room = np.maximum(flight.arena.inset(wall_margin()).size, 0)
    fitting = int(np.prod(room // (2 * goal_spacing(flight.separation)) + (room > 0)))
    if fitting < _FEWEST_DRONES:
        raise InputError(f"A campaign needs room for {_FEWEST_DRONES} drones to pass. Widen flight.arena.")
    return min(fitting, _MOST_DRONES)


def draw_plan(seed: int, flight: FlightSettings) -> Plan:
    draw = random.Random(seed)
    room = flight.arena.inset(wall_margin())
    count = draw.randint(_FEWEST_DRONES, most_drones(flight))

    def places() -> Floats:
        """Over the whole arena, or in a huddle that may lie against a wall."""
        points = room.low + room.size * [[draw.random(), draw.random()] for _ in range(count)]
        huddled = points[0] + (points - points[0]) * draw.choice((0.3, 1.0, 1.0))
        return spread_goals(huddled, flight.arena, flight.separation)

    processes = draw.randint(1, 3)
    radios = [list(range(first, count, processes)) for first in range(processes)]
    faults: list[f.Fault] = []
    ground_faults: list[GroundFault] = []
    kinds = draw.sample(_KINDS, draw.randint(1, 4))
    for kind, drone in zip(kinds, draw.sample(range(count), min(count, len(kinds))), strict=False):
        at = round(draw.uniform(0, _LATEST_FAULT), 2)
        if kind in get_args(GroundKind):
            lasting = math.inf if draw.random() < 0.2 else round(draw.uniform(0.2, 8), 2)
            ground_faults.append(GroundFault(kind, drone, at, lasting))  # type: ignore[arg-type]
        else:
            faults.append(_draw_fault(draw, kind, f"cf{drone + 1}", at))
    # With no bridge to answer it, the firmware moves the drone by the whole jump, wherever that leads.
    killed = {each.drone % processes for each in ground_faults if each.kind == "bridge_killed"}
    faults = [each for each in faults if each.kind != "jump" or (each.index or 0) % processes not in killed]
    return Plan(
        seed=seed,
        starts=np.column_stack([places(), np.zeros(count)]),
        posts=places(),
        radios=radios,
        speed=round(draw.uniform(0.3, 1.0), 2),
        brushless=draw.random() < 0.25,
        relief_at=round(draw.uniform(4, 8), 2) if draw.random() < 0.35 else None,
        second_flight=draw.random() < 0.15,
        faults=tuple(faults),
        ground_faults=tuple(ground_faults),
    )


def _draw_fault(draw: random.Random, kind: str, drone: str, at: float) -> f.Fault:
    def between(low: float, high: float) -> float:
        return round(draw.uniform(low, high), 3)

    def vector(low: float, high: float, tilt: float) -> f.Vector:
        size, angle = draw.uniform(low, high), draw.uniform(0, math.tau)
        return round(size * math.cos(angle), 3), round(size * math.sin(angle), 3), between(-tilt, tilt)

    one_or_all = draw.choice((drone, None))
    match kind:
        case "packet_loss":
            return f.PacketLoss(drone=one_or_all, at=at, duration=between(1, 12), share=between(0.05, 0.7))
        case "delay":
            return f.Delay(drone=one_or_all, at=at, duration=between(1, 12), seconds=between(0.04, 0.7))
        case "dead_link":
            lasting = None if draw.random() < 0.3 else between(0.2, 8)
            direction = draw.choice(("both", "both", "commands", "telemetry"))
            return f.DeadLink.model_validate(dict(drone=drone, at=at, duration=lasting, direction=direction))
        case "drift":
            return f.Drift(drone=drone, at=at, duration=between(1, 4), velocity=vector(0.005, 0.02, 0.01))
        case "jump":
            lasting = draw.choice((None, between(0.1, 3)))
            return f.Jump(drone=drone, at=at, duration=lasting, offset=vector(0.02, 1.0, 0.3))
        case "gust":
            return f.Gust(drone=one_or_all, at=at, duration=between(0.3, 3), velocity=vector(0.5, 3, 1))
        case "battery_sag":
            return f.BatterySag(drone=one_or_all, at=at, duration=between(0.5, 4), volts=between(0.5, 1))
        case "low_battery":
            return f.LowBattery(drone=drone, at=round(at / 3, 2), charge=between(0.06, 0.08))
        case "stuck_takeoff":
            return f.StuckTakeOff(drone=drone)
    return f.Tumble(drone=drone, at=at)
