"""The routers. Each decides who, besides its recipient, is given a copy of a message.

A router is its branch in these hooks, and the engine knows nothing else about it:

- `offer`: which of the messages that a neighbour would take to give it;
- `on_contact`: two nodes have met;
- `on_create`, `on_copy`, `on_hand_over`: a node has come by a message.
"""

from swarm_planner.dtn import bits
from swarm_planner.dtn.buffers import live_words
from swarm_planner.dtn.compiled import inner
from swarm_planner.dtn.state import DIRECT, EPIDEMIC, PROPHET, SPRAY_AND_WAIT, Buffers, Router

# PRoPHET's usual constants.
_ENCOUNTER = 0.75
_TRANSITIVITY = 0.25
_AGEING = 0.98


@inner
def offer(router: Router, buffers: Buffers, sender: int, receiver: int, wanted: int) -> int:
    """Strike from the `wanted` messages in `router.offer` those not to relay, and count the rest."""
    if router.kind == EPIDEMIC:
        return wanted
    if router.kind == DIRECT:
        return 0
    # Both tables fade at one rate, so it is enough to bring one to the time of the other.
    fade = _fade(router, sender, router.aged[receiver]) if router.kind == PROPHET else 1.0
    first, last = live_words(buffers)
    for word in range(first, last):
        unseen = router.offer[word]
        while unseen:
            place = bits.lowest(unseen)
            unseen ^= 1 << place
            if router.kind == PROPHET:
                goal = buffers.messages[buffers.base + 64 * word + place]["destination"]
                relay = router.predictability[receiver, goal] > _faded(router, sender, goal, fade)
            else:
                relay = router.copies[sender, 64 * word + place] > 1
            if not relay:
                router.offer[word] ^= 1 << place
                wanted -= 1
    return wanted


@inner
def on_contact(router: Router, a: int, b: int, now: float) -> bool:
    """Tell whether the meeting may change what the two exchange with their other neighbours."""
    if router.kind != PROPHET:
        return False
    table = router.predictability
    fade_a, fade_b = _fade(router, a, now), _fade(router, b, now)
    router.aged[a] = router.aged[b] = now
    met_a = _raised(table[a, b] * fade_a, _ENCOUNTER)
    met_b = _raised(table[b, a] * fade_b, _ENCOUNTER)
    for goal in range(len(table)):
        from_a, from_b = table[a, goal] * fade_a, table[b, goal] * fade_b
        table[a, goal] = _raised(from_a, met_a * from_b * _TRANSITIVITY)
        table[b, goal] = _raised(from_b, met_b * from_a * _TRANSITIVITY)
    table[a, b], table[b, a] = met_a, met_b
    return True


@inner
def on_create(router: Router, source: int, bit: int) -> None:
    if router.kind == SPRAY_AND_WAIT:
        router.copies[source, bit] = router.first_copies


@inner
def on_copy(router: Router, sender: int, receiver: int, bit: int) -> None:
    if router.kind == SPRAY_AND_WAIT:
        router.copies[receiver, bit] = router.copies[sender, bit] // 2
        router.copies[sender, bit] -= router.copies[receiver, bit]


@inner
def on_hand_over(router: Router, source: int, target: int, bit: int) -> None:
    if router.kind == SPRAY_AND_WAIT:
        router.copies[target, bit] = router.copies[source, bit]
        router.copies[source, bit] = 1


@inner
def _fade(router: Router, node: int, time: float) -> float:
    return _AGEING ** ((time - router.aged[node]) / router.time_unit)


@inner
def _faded(router: Router, node: int, goal: int, fade: float) -> float:
    # Going back far in time overflows `fade`, and zero times infinity is no number.
    return router.predictability[node, goal] * fade if router.predictability[node, goal] else 0.0


@inner
def _raised(predictability: float, share: float) -> float:
    return predictability + (1.0 - predictability) * share
