"""All that the page shows at one instant. City metres and mission seconds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.view.scene import Scene


class Check(NamedTuple):
    verdict: str  # pass, warn, wait or fail
    text: str


class DroneReport(NamedTuple):
    state: str
    reason: str = ""
    voltage: float = math.nan
    link: float = math.nan  # the share of its telemetry that arrives
    checks: Mapping[str, Check] = {}  # the preflight checklist, by name


class Jump(NamedTuple):
    rotation: int  # rotations so far
    size: int  # clusters that each drone moves on by
    arrived: bool


class Followed(NamedTuple):
    """The message that the page follows."""

    source: str  # a user's id
    destination: str
    ends: Floats  # (2, 2), where those two are; NaN if absent
    state: str  # travelling, delivered or expired
    age: float  # s since it was written, or until it arrived
    holders: Bools  # (M,) users with a copy
    carriers: Bools  # (N,) drones with a copy
    by_operator: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Frame:
    time: float
    scene: Scene
    user_ids: np.ndarray  # (M,) numbers or text
    drones: Sequence[DroneReport]  # (N,)
    trails: Floats  # (T, N, 3), the oldest first; NaN where not known
    history: Floats  # (H, 3): time, the share covered, and the share of messages delivered
    coverage: float = math.nan
    mean_coverage: float = math.nan  # so far
    messages: int = 0
    delivered: int = 0
    planner: str = ""
    jump: Jump | None = None
    followed: Followed | None = None
    # (S, 2): a cluster that holds a recent message, and the cluster that the message came from.
    spread: Ints = field(default_factory=lambda: np.empty((0, 2), np.int64))
    crowds: Mapping[int, Floats] = field(default_factory=dict)  # the (2,) centre of each that can be moved
    warning: str = ""  # a fault that the operator should know of
    depots: Floats | None = None  # (D, 2)
    charge: Floats | None = None  # (N,), from 0 to 1; NaN where not known
    known: Bools | None = None  # (M,), the users whom the swarm has found
