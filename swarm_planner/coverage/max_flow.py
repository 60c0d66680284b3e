"""Serve users one by one, moving others along a chain of UAVs where those in range are full."""

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.coverage.units import in_units

NONE = -1
WORD = 32  # UAVs to a word of a bit set

# The first 32 powers of two leave different remainders by 37, so a remainder names its bit.
_BIT_BY_REMAINDER = np.zeros(37, np.int64)
_BIT_BY_REMAINDER[2 ** np.arange(WORD) % 37] = np.arange(WORD)


class Network(NamedTuple):
    reach: Ints  # (M, words) bits: the UAVs in range of each user
    onward: Ints  # (N, words) bits: at least those in range of any user that each UAV serves
    stuck: Ints  # (words,) bits: UAVs from which no chain leads to room, now or later
    seen: Ints  # (words,) bits: UAVs that this search has met
    room: Ints  # (N,)
    head: Ints  # (N,) the first seat of each UAV's list
    parent: Ints  # (N,) the UAV before it in this search
    via: Ints  # (N,) the parent's seat that can move to it
    queue: Ints  # (N,)
    user: Ints  # (S,) of each seat
    amount: Ints  # (S,) how much of that user
    after: Ints  # (S,) the next seat of the same UAV


def most_served(users: Floats, uavs: Floats, cell_range: float, capacity: float) -> Floats:
    """The (M,) part of each user served in a maximum flow, for (M, 2) `users` and (N, 2) `uavs`."""
    count, fleet, words = len(users), len(uavs), -(-len(uavs) // WORD)
    whole, room = in_units(capacity, count, fleet)
    reach, served = np.empty((count, words), np.int64), np.empty(count)
    _find_reach(np.array(users, order="C"), uavs[:, 0].copy(), uavs[:, 1].copy(), cell_range, reach)
    seats = count + 4 * fleet
    while True:
        sets, per_uav = np.zeros((fleet + 2, words), np.int64), np.full((5, fleet), NONE, np.int64)
        per_uav[0] = room
        network = Network(reach, sets[2:], sets[0], sets[1], *per_uav, *np.empty((3, seats), np.int64))
        if _serve(network, whole, served):
            return served
        seats *= 2


@entry
def _find_reach(users: Floats, xs: Floats, ys: Floats, cell_range: float, reach: Ints) -> None:
    # The largest square whose root is in range, so that a user on the edge counts as it does elsewhere.
    limit = cell_range * cell_range
    while limit < np.inf and math.sqrt(np.nextafter(limit, np.inf)) <= cell_range:
        limit = np.nextafter(limit, np.inf)
    for word in range(reach.shape[1]):
        some_xs, some_ys = xs[word * WORD : (word + 1) * WORD], ys[word * WORD : (word + 1) * WORD]
        for user in range(len(users)):
            x, y, bits = users[user, 0], users[user, 1], 0
            for bit in range(len(some_xs)):
                dx, dy = some_xs[bit] - x, some_ys[bit] - y
                bits |= (dx * dx + dy * dy <= limit) << bit
            reach[user, word] = bits


@entry
def _serve(network: Network, whole: int, served: Floats) -> bool:
    """Fill in `served`. Returns False if the seats run out."""
    used = 0
    for user in range(len(served)):
        wanted = whole
        while wanted:
            end = _find_chain(network, user)
            if end == NONE:
                break
            amount, uav = min(wanted, network.room[end]), end
            while amount and network.parent[uav] != NONE:
                amount = min(amount, _find_mover(network, network.parent[uav], uav))
                uav = network.parent[uav]
            if amount:
                if used + len(network.room) > len(network.user):
                    return False
                used = _shift(network, user, end, amount, used)
                wanted -= amount
        served[user] = (whole - wanted) / whole
    return True


@inner
def _find_chain(network: Network, user: int) -> int:
    """A UAV with room at the end of a shortest chain from `user`, or NONE. The roomiest, of the first met."""
    seen, queue = network.seen, network.queue
    for word in range(len(seen)):
        seen[word] = network.stuck[word]
    origin, nearby, done, count = NONE, network.reach[user], 0, 0
    while True:
        best, most = NONE, 0
        for word in range(len(seen)):
            fresh = nearby[word] & ~seen[word]
            seen[word] |= fresh
            while fresh:
                uav = word * WORD + _BIT_BY_REMAINDER[(fresh & -fresh) % 37]
                fresh &= fresh - 1
                network.parent[uav], queue[count] = origin, uav
                count += 1
                if network.room[uav] > most:
                    best, most = uav, network.room[uav]
        if best != NONE:
            return best
        if done == count:
            for word in range(len(seen)):
                network.stuck[word] = seen[word]
            return NONE
        origin, nearby = queue[done], network.onward[queue[done]]
        done += 1


@inner
def _find_mover(network: Network, giver: int, taker: int) -> int:
    """Note the largest seat of `giver` that is in range of `taker`, and return its amount, or 0."""
    word, bit, most, seat = taker // WORD, 1 << taker % WORD, 0, network.head[giver]
    while seat != NONE:
        if network.amount[seat] > most and network.reach[network.user[seat], word] & bit:
            network.via[taker], most = seat, network.amount[seat]
        seat = network.after[seat]
    if most == 0:
        _recount_onward(network, giver)
    return most


@inner
def _recount_onward(network: Network, uav: int) -> None:
    onward, seat = network.onward[uav], network.head[uav]
    for word in range(len(onward)):
        onward[word] = 0
    while seat != NONE:
        for word in range(len(onward)):
            onward[word] |= network.reach[network.user[seat], word]
        seat = network.after[seat]


@inner
def _shift(network: Network, newcomer: int, end: int, amount: int, used: int) -> int:
    """Move `amount` along the chain, and seat that much of `newcomer`. Returns the seats used so far."""
    network.room[end] -= amount
    taker = end
    while taker != NONE:
        giver, user, seat = network.parent[taker], newcomer, used
        if giver != NONE:
            source = network.via[taker]
            user = network.user[source]
            network.amount[source] -= amount
            if network.amount[source] == 0:
                seat = source
                _unlink(network, giver, seat)
        used += seat == used
        network.user[seat], network.amount[seat] = user, amount
        network.after[seat], network.head[taker] = network.head[taker], seat
        for word in range(len(network.seen)):
            network.onward[taker, word] |= network.reach[user, word]
        taker = giver
    return used


@inner
def _unlink(network: Network, uav: int, seat: int) -> None:
    before = network.head[uav]
    if before == seat:
        network.head[uav] = network.after[seat]
        return
    while network.after[before] != seat:
        before = network.after[before]
    network.after[before] = network.after[seat]
