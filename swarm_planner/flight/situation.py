"""The question that the scheduler puts to its planner."""

from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.energy.crew import Posts
from swarm_planner.ferry.search.sightings import Sightings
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
    posts: Posts | None = None  # planned for in place of the drones on duty
    sightings: Sightings | None = None  # all that the planner may know of the users

    @property
    def ids(self) -> Ints:
        """(D,) of the posts, or else the rows of the drones on duty."""
        return np.flatnonzero(self.on_duty) if self.posts is None else self.posts.ids
