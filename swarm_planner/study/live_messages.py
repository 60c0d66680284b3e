"""Follows the messages of a live mission, for those who watch it."""

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.study.live import LiveMission

LATEST = 32  # messages whose spread is told


class Followed(NamedTuple):
    id: int
    source: int  # a user's id
    destination: int  # a user's id
    created: float  # mission s
    delivered: float  # mission s; NaN until it arrives
    state: str  # travelling, delivered or expired
    sender: str  # operator or traffic
    users: Bools  # (M,) who has a copy
    uavs: Bools  # (N,)


class Spread(NamedTuple):
    """One row for each cluster that holds a message."""

    message: Ints
    origin: Ints  # the cluster of its source; -1 for none
    cluster: Ints
    share: Floats  # of the cluster's users with a copy


class Follower:
    """Follows the operator's latest message, or else one generated message after another."""

    def __init__(self, mission: LiveMission, *, ttl: float, linger: float) -> None:
        """A generated message is followed for `linger` mission seconds after it has arrived."""
        self.mission = mission
        self._ttl, self._linger = ttl, linger
        self._number = -1
        self._sender = "traffic"

    def send(self, source: int, destination: int) -> None:
        self._number, self._sender = self.mission.send(source, destination), "operator"

    def follow(self, user_ids: Ints, labels: Ints) -> Followed | None:
        """`user_ids` and `labels` are (M,): the users present, and the cluster of each or -1."""
        log, now = self.mission.network.deliveries(), self.mission.network.time
        expired = np.isnan(log.delivered) & (now - log.created >= self._ttl)
        number = self._number
        is_over = number < 0 or expired[number] or now - log.delivered[number] > self._linger
        if is_over and self._sender == "traffic":
            clusters = self._clusters_by_row(user_ids, labels)
            here, there = clusters[log.source], clusters[log.destination]
            fit = np.isnan(log.delivered) & ~expired & (here != there) & (here >= 0) & (there >= 0)
            number = self._number = int(np.flatnonzero(fit)[-1]) if fit.any() else number
        if number < 0:
            return None
        users, uavs = self.mission.holders(np.array([number]), user_ids)
        ids, delivered = self.mission.roster.ids, float(log.delivered[number])
        return Followed(
            id=number,
            source=int(ids[log.source[number]]),
            destination=int(ids[log.destination[number]]),
            created=float(log.created[number]),
            delivered=delivered,
            state="expired" if expired[number] else "travelling" if math.isnan(delivered) else "delivered",
            sender=self._sender,
            users=users[0],
            uavs=uavs[0],
        )

    def spread(self, user_ids: Ints, labels: Ints, clusters: int) -> Spread:
        """Where the latest messages are, among the first `clusters` clusters."""
        sources = self.mission.network.deliveries().source
        numbers = np.arange(len(sources))[-LATEST:]
        counts = np.zeros((len(numbers), clusters))
        member = (labels >= 0) & (labels < clusters)
        if len(numbers):
            places, users = np.nonzero(self.mission.holders(numbers, user_ids)[0] & member)
            np.add.at(counts, (places, labels[users]), 1)
        places, reached = np.nonzero(counts)
        shares = counts[places, reached] / np.bincount(labels[member], minlength=clusters)[reached]
        origins = self._clusters_by_row(user_ids, labels)[sources[numbers[places]]]
        return Spread(numbers[places], origins, reached, shares)

    def _clusters_by_row(self, user_ids: Ints, labels: Ints) -> Ints:
        clusters, rows = np.full(len(self.mission.roster.ids), -1), self.mission.roster.rows_of(user_ids)
        clusters[rows[rows >= 0]] = labels[rows >= 0]
        return clusters
