"""What every view draws on top of the city."""

from collections.abc import Sequence
from dataclasses import dataclass

from swarm_planner.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Scene:
    """One instant, in city metres."""

    users: Floats  # (M, 2)
    labels: Ints  # (M,), each user's cluster; -1 for none
    served: Bools  # (M,)
    centroids: Floats  # (K, 2)
    drones: Floats  # (N, 3); NaN where a position is not known
    goals: Floats  # (N, 2); NaN where a drone has none
    names: Sequence[str]  # (N,), of the drones
    cell_range: float
    pads: Floats | None = None  # (N, 2), with batteries
    charge: Floats | None = None  # (N,), from 0 to 1; NaN where not known
    found: Bools | None = None  # (M,), with the search
