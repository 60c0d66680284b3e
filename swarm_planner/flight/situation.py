"""The question that the scheduler puts to its planner."""

from dataclasses import dataclass

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.flight.swarm import SwarmState


@dataclass(frozen=True, kw_only=True, eq=False)
class Situation:
    """What the scheduler knows at one instant."""

    time: float  # mission s
    swarm: SwarmState
    on_duty: Bools  # (N,)
    centroids: Floats  # (K, 2) arena m
    users: Floats  # (M, 2) arena m
    user_ids: Ints  # (M,)
