"""What each node carries: storing, dropping and expiry.

Full neighbours push messages out of each other's buffers and then send them again. That decides what
survives, so it is played out, but not without end: past `patience`, a node shuns what it drops.
"""

from swarm_planner.dtn import bits
from swarm_planner.dtn.compiled import inner
from swarm_planner.dtn.state import NO_TRAIL, Buffers


@inner
def live_words(buffers: Buffers) -> tuple[int, int]:
    """The range of words that holds every live message."""
    # The floor tells the compiler that no index counts from the end, so that it can vectorise.
    return max((buffers.live[0] - buffers.base) >> 6, 0), (buffers.live[1] - buffers.base + 63) >> 6


@inner
def receive(buffers: Buffers, node: int, message: int, now: float) -> None:
    """Deliver a message to its recipient, who does not pass it on, or store it at any other node."""
    bit, record = message - buffers.base, buffers.messages[message]
    bits.add(buffers.refused, node, bit)
    if record["trail"] != NO_TRAIL and not buffers.trails[record["trail"], node] <= now:
        buffers.trails[record["trail"], node] = now
    if record["destination"] == node:
        bits.remove(buffers.awaited, node, bit)
        record["delivered"] = now
        return
    while buffers.used[node] + record["size"] > buffers.capacity:
        _drop_one(buffers, node)
    bits.add(buffers.carried, node, bit)
    buffers.used[node] += record["size"]
    if buffers.by_arrival:
        _note_arrival(buffers, node, message)


@inner
def expire_oldest(buffers: Buffers) -> None:
    message = buffers.live[0]
    bit = message - buffers.base
    for node in range(len(buffers.used)):
        if bits.has(buffers.carried, node, bit):
            bits.remove(buffers.carried, node, bit)
            buffers.used[node] -= buffers.messages[message]["size"]
    buffers.live[0] += 1


@inner
def forget_drops(buffers: Buffers, node: int) -> bool:
    """Let a node take again what it has shunned, and tell whether it had run out of patience."""
    churn, buffers.churn[node] = buffers.churn[node], 0
    if churn <= buffers.patience:
        return False
    first, last = live_words(buffers)
    for word in range(first, last):
        buffers.refused[node, word] &= ~buffers.shunned[node, word]
        buffers.shunned[node, word] = 0
    return True


@inner
def _drop_one(buffers: Buffers, node: int) -> None:
    if buffers.by_arrival:
        message = -1
        while message < buffers.live[0]:
            message = buffers.arrivals[node, buffers.arrivals_span[node, 0]]
            buffers.arrivals_span[node, 0] += 1
    else:
        word = 0
        while buffers.carried[node, word] == 0:
            word += 1
        message = buffers.base + 64 * word + bits.lowest(buffers.carried[node, word])
    bit, size = message - buffers.base, buffers.messages[message]["size"]
    bits.remove(buffers.carried, node, bit)
    buffers.used[node] -= size
    buffers.churn[node] = min(buffers.churn[node] + size, buffers.patience + 1)
    if buffers.churn[node] > buffers.patience:
        bits.add(buffers.shunned, node, bit)
    else:
        bits.remove(buffers.refused, node, bit)


@inner
def _note_arrival(buffers: Buffers, node: int, message: int) -> None:
    arrivals, span = buffers.arrivals, buffers.arrivals_span
    if span[node, 1] == arrivals.shape[1]:
        kept = 0
        for index in range(span[node, 0], span[node, 1]):
            if arrivals[node, index] >= buffers.live[0]:
                arrivals[node, kept] = arrivals[node, index]
                kept += 1
        span[node, 0], span[node, 1] = 0, kept
    arrivals[node, span[node, 1]] = message
    span[node, 1] += 1
