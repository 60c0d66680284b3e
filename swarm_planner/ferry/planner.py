"""What a planner is told, and what it answers. City metres and mission seconds throughout."""

from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.ferry.settings import FerrySettings


@dataclass(frozen=True, kw_only=True)
class Mission:
    """What stays the same for a whole run. A planner's class is called with one of these."""

    area: Area
    epoch: float  # s between calls of `plan`
    speed: float  # m/s, the top speed of a UAV
    cell_range: float  # m
    capacity_ratio: float
    dtn_range: float  # m
    ferry: FerrySettings
    seed: int
    link_load: float = 0.0  # s that a link takes to pass the messages written in 1 s; 0 if it is ideal
    real_time: bool = False  # drones are waiting, so a search should keep to `ferry.order_budget`


@dataclass(frozen=True, kw_only=True)
class Observation:
    """The present, as a real system would know it. Users and UAVs may come and go between calls."""

    time: float  # s since the mission began
    users: Floats  # (M, 2) m
    user_ids: Ints  # (M,) a user keeps its id
    uavs: Floats  # (N, 2) m, measured
    uav_ids: Ints  # (N,) a UAV keeps its id
    centroids: Floats  # (K, 2) m, from the cluster tracker; a cluster keeps its row
    contacts: Contacts = field(default_factory=Contacts)  # those reported since the last call
    user_ages: Floats | None = None  # (M,) s since each was at that position; None if all are current


class Planner(Protocol):
    """Any class with this method. One that sets `needs_centroids = False` may be given none."""

    def plan(self, observation: Observation) -> Floats:
        """Where each UAV should head now: (N, 2) m, in the order of `observation.uavs`."""
        ...


def needs_centroids(planner: Planner) -> bool:
    """Whether the cluster tracker has to run for this planner."""
    return bool(getattr(planner, "needs_centroids", True))


@dataclass(frozen=True, kw_only=True)
class Rotation:
    """Where a rotating planner stands."""

    count: int  # rotations begun so far
    jump: int  # places along the order that the latest one moved; 0 before the first
    jumps_per_round: int
    clusters: Ints  # (N,) the row of `centroids` that each UAV is bound for
    arrived: bool  # every UAV has reached its cluster since the latest rotation


@runtime_checkable
class Rotating(Protocol):
    """A planner that moves UAVs between clusters in steps."""

    @property
    def rotation(self) -> Rotation | None:
        """The state after the latest `plan`."""
        ...
