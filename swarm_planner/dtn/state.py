"""Everything the network remembers, as named tuples of arrays, and how those arrays grow.

Messages are numbered in order of creation. All have one lifetime, so the live ones are a run of numbers,
and a node needs bits only for a window around that run. Bit 0 stands for message `Buffers.base`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm_planner.arrays import Floats, Ints
from swarm_planner.dtn.settings import DtnSettings

NOBODY = NO_TRAIL = -1
EPIDEMIC, PROPHET, SPRAY_AND_WAIT, DIRECT = range(4)
_ROUTERS = {"epidemic": EPIDEMIC, "prophet": PROPHET, "spray-and-wait": SPRAY_AND_WAIT, "direct": DIRECT}
_PATIENCE = 2  # buffers; one is enough for a neighbour to replace all that a node carries

MESSAGE = np.dtype(
    [
        ("source", "i8"),
        ("destination", "i8"),
        ("size", "i8"),
        ("trail", "i8"),  # its row of `Buffers.trails`, or NO_TRAIL
        ("created", "f8"),
        ("delivered", "f8"),
    ]
)
NO_MESSAGE = np.array((0, 0, 0, NO_TRAIL, np.inf, np.nan), MESSAGE)


class Buffers(NamedTuple):
    messages: np.ndarray  # (more than there are,) MESSAGE, padded with NO_MESSAGE
    live: Ints  # (2,) the first message that has not expired, and the first not yet created
    base: int  # a multiple of 64
    carried: Ints  # (nodes, words) bits
    awaited: Ints  # (nodes, words) bits: addressed to the node and not yet delivered
    shunned: Ints  # (nodes, words) bits: dropped, and not to be taken back before the node's next contact
    refused: Ints  # (nodes, words) bits: carried, shunned or delivered to the node
    used: Ints  # (nodes,) bytes
    churn: Ints  # (nodes,) bytes dropped since the node last made a contact, up to just over `patience`
    arrivals: NDArray[np.int32]  # (nodes, more than 64 words) messages in order of arrival, some expired
    arrivals_span: Ints  # (nodes, 2) the part of `arrivals` in use
    trails: Floats  # (followed messages, nodes) when the node first had it, s; or NaN
    capacity: int  # bytes
    patience: int  # bytes of churn after which a node shuns what it drops
    by_arrival: bool  # whether to drop by time of arrival rather than of creation
    ttl: float  # s


class Links(NamedTuple):
    neighbours: NDArray[np.int32]  # (nodes, room) oldest link first
    degree: Ints  # (nodes,)


class Transfers(NamedTuple):
    partner: Ints  # (nodes,) the other end of the node's transfer, or NOBODY
    message: Ints  # (nodes,) what a sender is sending
    finish: Floats  # (nodes,) when a sender will be done, s
    senders: Ints  # (nodes + 1,) by time of finishing
    span: Ints  # (2,) the part of `senders` in use
    rate: float  # bytes/s
    least_time: float  # s


class Router(NamedTuple):
    kind: int
    offer: Ints  # (words,) bits: working memory
    random: Ints  # (1,) the state of the generator that picks among the messages on offer
    copies: NDArray[np.int16]  # spray-and-wait: (nodes, 64 words) copies that a carrier answers for
    first_copies: int
    predictability: Floats  # PRoPHET: (nodes, nodes), each row as of its time in `aged`
    aged: Floats  # PRoPHET: (nodes,) s
    time_unit: float  # s


class State(NamedTuple):
    buffers: Buffers
    links: Links
    transfers: Transfers
    router: Router


def new_state(settings: DtnSettings, seed: int) -> State:
    """A network with no nodes. An ideal link is one on which transfers take no time and all messages fit."""
    ideal = settings.link == "ideal"
    sets, row, pair = np.zeros((0, 0), np.int64), np.zeros(0, np.int64), np.zeros(2, np.int64)
    buffers = Buffers(
        messages=np.full(1, NO_MESSAGE),
        live=pair.copy(),
        base=0,
        carried=sets,
        awaited=sets,
        shunned=sets,
        refused=sets,
        used=row,
        churn=row,
        arrivals=np.zeros((0, 0), np.int32),
        arrivals_span=np.zeros((0, 2), np.int64),
        trails=np.zeros((0, 0)),
        capacity=np.iinfo(np.int64).max if ideal else settings.buffer,
        # A node that drops by age would only drop the same message again, so it takes nothing back.
        patience=_PATIENCE * settings.buffer if settings.drop == "oldest-received" else 0,
        by_arrival=not ideal and settings.drop == "oldest-received",
        ttl=settings.ttl,
    )
    rate, least_time = (np.inf, 0.0) if ideal else (settings.rate, settings.min_transfer_time)
    router = Router(
        kind=_ROUTERS[settings.router],
        offer=row,
        random=np.random.default_rng(seed).integers(1, 2**31 - 1, size=1),
        copies=np.zeros((0, 0), np.int16),
        first_copies=settings.spray_copies,
        predictability=np.zeros((0, 0)),
        aged=np.zeros(0),
        time_unit=settings.prophet_time_unit,
    )
    links = Links(np.zeros((0, 8), np.int32), row)
    return State(buffers, links, Transfers(row, row, np.zeros(0), row, pair, rate, least_time), router)


def with_room(state: State, nodes: int, messages: int) -> State:
    """The same state, with room for this many nodes and for messages numbered below `messages`."""
    buffers, links, transfers, router = state
    rows, words = buffers.carried.shape
    if nodes <= rows and messages <= buffers.base + 64 * words:
        return state
    rows = rows if nodes <= rows else max(nodes, rows + rows // 4)
    base = int(buffers.live[0]) // 64 * 64
    gone = (base - buffers.base) // 64
    words = max(words, (messages - base) * 9 // 8 // 64 + 1)
    buffers = buffers._replace(
        messages=_grown(buffers.messages, 1 << (base + 64 * words).bit_length(), fill=NO_MESSAGE),
        base=base,
        carried=_grown(buffers.carried[:, gone:], rows, words),
        awaited=_grown(buffers.awaited[:, gone:], rows, words),
        shunned=_grown(buffers.shunned[:, gone:], rows, words),
        refused=_grown(buffers.refused[:, gone:], rows, words),
        used=_grown(buffers.used, rows),
        churn=_grown(buffers.churn, rows),
        arrivals=_grown(buffers.arrivals, rows, 64 * (words + 1) if buffers.by_arrival else 0),
        arrivals_span=_grown(buffers.arrivals_span, rows, 2),
        trails=_grown(buffers.trails, len(buffers.trails), rows, fill=np.nan),
    )
    links = Links(_grown(links.neighbours, rows, links.neighbours.shape[1]), _grown(links.degree, rows))
    transfers = transfers._replace(
        partner=_grown(transfers.partner, rows, fill=NOBODY),
        message=_grown(transfers.message, rows),
        finish=_grown(transfers.finish, rows),
        senders=_grown(transfers.senders, rows + 1),
    )
    router = router._replace(offer=_grown(router.offer, words))
    if router.kind == SPRAY_AND_WAIT:
        router = router._replace(copies=_grown(router.copies[:, 64 * gone :], rows, 64 * words))
    if router.kind == PROPHET:
        router = router._replace(
            predictability=_grown(router.predictability, rows, rows),
            aged=_grown(router.aged, rows, fill=-np.inf),
        )
    return State(buffers, links, transfers, router)


def with_more_neighbours(state: State) -> State:
    rows, room = state.links.neighbours.shape
    return state._replace(links=Links(_grown(state.links.neighbours, rows, 2 * room), state.links.degree))


def with_another_trail(state: State) -> State:
    trails, rows = state.buffers.trails.shape
    longer = _grown(state.buffers.trails, trails + 1, rows, fill=np.nan)
    return state._replace(buffers=state.buffers._replace(trails=longer))


def _grown(array: np.ndarray, *shape: int, fill: float | np.ndarray | None = None) -> np.ndarray:
    if array.shape == shape and array.flags.c_contiguous:
        return array
    grown = np.zeros(shape, array.dtype) if fill is None else np.full(shape, fill, array.dtype)
    grown[tuple(map(slice, array.shape))] = array
    return grown
