"""What the relief is told of the UAVs, what it remembers, and what it orders.

Inside the package a point is a complex number, x + iy, as there are too few for arrays to pay.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.contacts import Contacts

NOBODY = -1


class Duty(IntEnum):
    PARKED = 0  # a spare, ready to fly
    OUTBOUND = 1
    ON_POST = 2
    HOMEBOUND = 3  # or waiting over the depot for a pad
    LANDING = 4
    GROUNDED = 5  # being serviced, or out of order

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")


FLYING = (Duty.OUTBOUND, Duty.ON_POST, Duty.HOMEBOUND)


class Readings(NamedTuple):
    """As measured, with a row for each of the A UAVs."""

    positions: Floats  # (A, 2) m; NaN if unknown
    airborne: Bools  # (A,) from the start of a take-off to the end of a landing
    charge: Floats  # (A,) from 0 to 1; NaN if unknown
    ready: Bools  # (A,) on the ground and able to take off, so no longer in need of its pad
    retired: Bools  # (A,) to come home and stay there


class Posts(NamedTuple):
    """What the planner is shown in place of UAVs."""

    ids: Ints  # (N,) a post keeps its id
    positions: Floats  # (N, 2) m, its holder's; a vacant post flies on as if it had one
    holders: Ints  # (N,) a UAV, or NOBODY

    def relabel(self, contacts: Contacts) -> Contacts:
        """The UAVs' `contacts` as those of the posts that they hold. The others' are left out."""
        if not len(contacts):
            return contacts
        uavs, held = contacts.ids[contacts.is_uav], self.holders != NOBODY
        post_of = np.full(max(uavs.max(initial=0), self.holders.max(initial=0)) + 1, NOBODY)
        post_of[self.holders[held]] = self.ids[held]
        ids = contacts.ids.copy()
        ids[contacts.is_uav] = post_of[uavs]
        kept = ~(contacts.is_uav & (ids == NOBODY)).any(axis=1)
        return Contacts(ids, contacts.is_uav, contacts.start, contacts.end)[kept]


class Orders(NamedTuple):
    goals: Floats  # (A, 2) m
    fly: Bools  # (A,) take off or stay up; or else land, or stay down
    duties: Ints  # (A,) a Duty
    posts: Ints  # (A,) the id of the post that each holds or is bound for, or NOBODY
    depots: Ints  # (A,) the depot at which each is to land or has landed, or NOBODY
    hand_overs: list[tuple[int, int]]  # the first UAV is to give its messages to the second, now


@dataclass(eq=False, slots=True)
class Uav:
    id: int
    place: complex = 0j
    goal: complex = 0j
    charge: float = 0.0
    duty: Duty = Duty.GROUNDED
    since: float = -math.inf  # s, when it was last told to take off or to land
    airborne: bool = False
    retired: bool = False
    balks: int = 0  # times in a row that it did not take off when told to
    depot: int = NOBODY
    deadline: float = 0.0  # s, by when it must be over a free pad to land with its reserve
    slot: float = 0.0  # s, the same, but early enough for those behind it in the queue


@dataclass(eq=False, slots=True)
class Post:
    id: int
    place: complex
    goal: complex
    vacated: float  # s, when it was last left without a holder
    holder: Uav | None = None
    relief: Uav | None = None
    leaver: Uav | None = None  # left before its relief came, and still has the messages


def as_complex(points: Floats) -> list[complex]:
    return [complex(x, y) for x, y in points.tolist()]


def as_rows(points: list[complex]) -> Floats:
    return np.array(points, complex).view(float).reshape(-1, 2)
