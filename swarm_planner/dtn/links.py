"""Who is linked to whom, and which links are carrying a message. A node is in one transfer at a time."""

import math

from swarm_planner.dtn.compiled import inner
from swarm_planner.dtn.state import NOBODY, Links, Transfers


@inner
def attach(links: Links, node: int, peer: int) -> None:
    links.neighbours[node, links.degree[node]] = peer
    links.degree[node] += 1


@inner
def detach(links: Links, node: int, peer: int) -> None:
    index = 0
    while links.neighbours[node, index] != peer:
        index += 1
    links.degree[node] -= 1
    while index < links.degree[node]:
        links.neighbours[node, index] = links.neighbours[node, index + 1]
        index += 1


@inner
def next_finish(transfers: Transfers) -> float:
    if transfers.span[0] == transfers.span[1]:
        return math.inf
    return transfers.finish[transfers.senders[transfers.span[0]]]


@inner
def begin(transfers: Transfers, sender: int, receiver: int, message: int, size: int, now: float) -> None:
    senders, span = transfers.senders, transfers.span
    finish = now + max(size / transfers.rate, transfers.least_time)
    transfers.partner[sender], transfers.partner[receiver] = receiver, sender
    transfers.message[sender], transfers.finish[sender] = message, finish
    if span[1] == len(senders):
        for index in range(span[0], span[1]):
            senders[index - span[0]] = senders[index]
        span[0], span[1] = 0, span[1] - span[0]
    # Messages of one size finish in the order they began, so inserting from the back beats a heap.
    index = span[1]
    while index > span[0] and transfers.finish[senders[index - 1]] > finish:
        senders[index] = senders[index - 1]
        index -= 1
    senders[index] = sender
    span[1] += 1


@inner
def finish_next(transfers: Transfers) -> tuple[int, int]:
    """End the transfer that is due first, and return its sender and receiver."""
    sender = transfers.senders[transfers.span[0]]
    receiver = transfers.partner[sender]
    transfers.span[0] += 1
    transfers.partner[sender] = transfers.partner[receiver] = NOBODY
    return sender, receiver


@inner
def abort(transfers: Transfers, a: int, b: int) -> None:
    """End the transfer between two nodes. What had been sent of it is lost."""
    senders, span = transfers.senders, transfers.span
    index = span[0]
    while senders[index] != a and senders[index] != b:
        index += 1
    span[1] -= 1
    while index < span[1]:
        senders[index] = senders[index + 1]
        index += 1
    transfers.partner[a] = transfers.partner[b] = NOBODY
