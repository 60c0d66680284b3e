"""The event loop. After each event, no link between two idle nodes has anything left to carry."""

import math

from swarm_planner.dtn import bits, buffers, exchange, links, routers
from swarm_planner.dtn.compiled import entry, inner
from swarm_planner.dtn.contacts import DOWN, UP, Events
from swarm_planner.dtn.state import NOBODY, State


@entry
def run(state: State, events: Events, done: int, until: float) -> int:
    """Play `events` from number `done` on, and all else that falls due up to the time `until`.

    Returns the number of events done, which falls short if a node has no room for another neighbour.
    At equal times transfers finish, then messages expire, then are created, and `events` come last.
    """
    messages, live = state.buffers.messages, state.buffers.live
    while True:
        finish = links.next_finish(state.transfers)
        expiry = messages[live[0]]["created"] + state.buffers.ttl if live[0] < live[1] else math.inf
        creation = messages[live[1]]["created"]
        now = min(finish, expiry, creation, events.time[done] if done < len(events.time) else until)

        # The nodes that may now have something to do, and whether only over their newest link.
        first, second, newest_only = NOBODY, NOBODY, False
        if now == finish:
            first, second = _finish_transfer(state, now)
        elif now == expiry:
            buffers.expire_oldest(state.buffers)
        elif now == creation:
            first = _create(state, now)
        elif done == len(events.time):
            return done
        else:
            kind, a, b = events.kind[done], events.a[done], events.b[done]
            if kind == UP:
                if max(state.links.degree[a], state.links.degree[b]) == state.links.neighbours.shape[1]:
                    return done
                first, second, newest_only = _link(state, a, b, now)
            elif kind == DOWN:
                first, second = _unlink(state, a, b)
            else:
                first = _hand_over(state, a, b, now)
            done += 1

        for node in (first, second):
            if node != NOBODY and state.transfers.partner[node] == NOBODY:
                first_link = state.links.degree[node] - 1 if newest_only else 0
                sender, receiver, message = exchange.choose(state, node, first_link)
                if sender != NOBODY:
                    links.begin(state.transfers, sender, receiver, message, messages[message]["size"], now)


@inner
def _finish_transfer(state: State, now: float) -> tuple[int, int]:
    """The sender chooses first again, so it empties its list before it listens, as in the ONE."""
    sender, receiver = links.finish_next(state.transfers)
    message = state.transfers.message[sender]
    bit = message - state.buffers.base
    # On the way the message may have expired, or have reached the receiver by a hand-over.
    if message >= state.buffers.live[0] and not bits.has(state.buffers.refused, receiver, bit):
        if state.buffers.messages[message]["destination"] != receiver:
            routers.on_copy(state.router, sender, receiver, bit)
        buffers.receive(state.buffers, receiver, message, now)
    return sender, receiver


@inner
def _create(state: State, now: float) -> int:
    message = state.buffers.live[1]
    state.buffers.live[1] += 1
    record, bit = state.buffers.messages[message], message - state.buffers.base
    bits.add(state.buffers.awaited, record["destination"], bit)
    routers.on_create(state.router, record["source"], bit)
    buffers.receive(state.buffers, record["source"], message, now)
    return record["source"]


@inner
def _link(state: State, a: int, b: int, now: float) -> tuple[int, int, bool]:
    changed = routers.on_contact(state.router, a, b, now)
    for node, peer in ((a, b), (b, a)):
        links.attach(state.links, node, peer)
        changed |= buffers.forget_drops(state.buffers, node)
    # A coin decides who speaks first, or low node numbers would always win short contacts.
    return (a, b, not changed) if exchange.draw(state.router, 2) else (b, a, not changed)


@inner
def _unlink(state: State, a: int, b: int) -> tuple[int, int]:
    for node, peer in ((a, b), (b, a)):
        links.detach(state.links, node, peer)
    if state.transfers.partner[a] != b:
        return NOBODY, NOBODY
    links.abort(state.transfers, a, b)
    return a, b


@inner
def _hand_over(state: State, source: int, target: int, now: float) -> int:
    held = state.buffers
    buffers.forget_drops(held, target)
    for message in range(held.live[0], held.live[1]):
        bit = message - held.base
        if bits.has(held.carried, source, bit) and not bits.has(held.refused, target, bit):
            routers.on_hand_over(state.router, source, target, bit)
            buffers.receive(held, target, message, now)
    return target
