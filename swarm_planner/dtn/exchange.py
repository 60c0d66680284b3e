"""What an idle node sends or receives next."""

from swarm_planner.dtn import bits, routers
from swarm_planner.dtn.buffers import live_words
from swarm_planner.dtn.compiled import inner
from swarm_planner.dtn.state import NOBODY, Buffers, Router, State


@inner
def choose(state: State, node: int, first_link: int) -> tuple[int, int, int]:
    """The sender, receiver and message of a transfer over the node's links from `first_link` on.

    Messages for a neighbour or for the node itself go first, then those it relays, then those relayed
    to it. Among equals the oldest link wins, and a message is drawn at random. The sender is NOBODY if
    no idle neighbour has anything to exchange.
    """
    buffers, links, transfers, router = state
    for turn in range(4):
        delivering, outwards = turn < 2, turn % 2 == 0
        for link in range(first_link, links.degree[node]):
            peer = int(links.neighbours[node, link])
            if transfers.partner[peer] != NOBODY:
                continue
            sender, receiver = (node, peer) if outwards else (peer, node)
            offered = _list_wanted(router, buffers, sender, receiver, delivering)
            if offered and not delivering:
                offered = routers.offer(router, buffers, sender, receiver, offered)
            if offered:
                bit = bits.nth(router.offer, live_words(buffers)[0], draw(router, offered))
                return sender, receiver, buffers.base + bit
    return NOBODY, NOBODY, 0


@inner
def draw(router: Router, choices: int) -> int:
    """A whole number below `choices`, from a Lehmer generator whose state belongs to this network."""
    router.random[0] = router.random[0] * 48271 % 2147483647
    return router.random[0] * choices >> 31


@inner
def _list_wanted(router: Router, buffers: Buffers, sender: int, receiver: int, delivering: bool) -> int:
    """Put in `router.offer` what the receiver awaits, or would take, from the sender, and count it."""
    first, last = live_words(buffers)
    takes, flip = (buffers.awaited, 0) if delivering else (buffers.refused, -1)
    wanted = 0
    for word in range(first, last):
        messages = buffers.carried[sender, word] & (takes[receiver, word] ^ flip)
        router.offer[word] = messages
        wanted += bits.count(messages)
    return wanted
