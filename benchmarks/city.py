"""The users that the planning benchmarks track."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats

CELL_RANGE = 1000.0  # m
CAPACITY_RATIO = 1.3
EPOCH = 10.0  # s
CROWD_SPEED, USER_SPEED = 1.5, 1.0  # m/s; a user's is relative to its crowd
LONERS = 0.1  # the share of users who are anywhere


@dataclass(frozen=True)
class City:
    """Crowds of unequal size and width, two to every three UAVs, so that many outgrow one UAV."""

    users: int
    uavs: int
    side: float | None = None  # m; if unset, the paper's 8 km for 10 UAVs and as much ground for each
    single_crowd: bool = False  # one dense centre, where all prices hang together
    jolt: float = 0.0  # m: the standard deviation of a random step that each user adds in each epoch

    def __str__(self) -> str:
        users = f"{self.users:,} users{' in one crowd' * self.single_crowd}"
        jolts = f", jolts of {self.jolt:g} m" if self.jolt else ""
        return f"{users}, {self.uavs:,} UAVs, {self.width / 1000:.0f} km{jolts}"

    @property
    def width(self) -> float:
        return self.side or 8000 * (self.uavs / 10) ** 0.5

    @property
    def capacity(self) -> float:
        return CAPACITY_RATIO * self.users / self.uavs

    def epochs(self, seed: int = 0) -> Iterator[Floats]:
        """The (M, 2) users at each epoch, without end."""
        rng, crowds = np.random.default_rng(seed), max(2 * self.uavs // 3, 1)
        crowd = rng.choice(crowds, self.users, p=rng.dirichlet(np.full(crowds, 3.0)))
        users = rng.uniform(0, self.width, (crowds, 2))[crowd]
        users += rng.uniform(200, 600, (crowds, 1))[crowd] * rng.standard_normal((self.users, 2))
        if self.single_crowd:
            users = rng.normal(self.width / 2, self.width / 10, (self.users, 2))
        loners = rng.random(self.users) < LONERS
        users[loners] = rng.uniform(0, self.width, (loners.sum(), 2))
        crowd_heading, heading = rng.uniform(0, 2 * np.pi, crowds), rng.uniform(0, 2 * np.pi, self.users)
        while True:
            yield users
            crowd_heading += rng.normal(0, 0.2, crowds)
            heading += rng.normal(0, 0.5, self.users)
            velocity = CROWD_SPEED * np.exp(1j * crowd_heading[crowd]) + USER_SPEED * np.exp(1j * heading)
            users = users + EPOCH * np.column_stack([velocity.real, velocity.imag])
            if self.jolt:
                users += rng.normal(0, self.jolt, users.shape)
