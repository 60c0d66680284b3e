"""Sets of messages as rows of 64-bit words, so that two buffers are compared 64 messages at a time."""

from typing import Any

from numba import boolean, int64

from swarm_planner.arrays import Ints
from swarm_planner.dtn.compiled import inner, instruction


@instruction
def count(_context: Any, _word: Any) -> Any:
    """The number of bits set in a word."""
    return int64(int64), lambda _context, builder, _signature, words: builder.ctpop(words[0])


@instruction
def lowest(_context: Any, _word: Any) -> Any:
    """The place of the lowest bit set in a word."""
    return int64(int64), lambda context, builder, _signature, words: builder.cttz(
        words[0], context.get_constant(boolean, False)
    )


@inner
def has(sets: Ints, row: int, bit: int) -> bool:
    return (sets[row, bit >> 6] >> (bit & 63)) & 1 != 0


@inner
def add(sets: Ints, row: int, bit: int) -> None:
    sets[row, bit >> 6] |= 1 << (bit & 63)


@inner
def remove(sets: Ints, row: int, bit: int) -> None:
    sets[row, bit >> 6] &= ~(1 << (bit & 63))


@inner
def nth(words: Ints, first_word: int, rank: int) -> int:
    """The place of the bit set that has `rank` others before it, from `first_word` on. It must exist."""
    index = first_word
    while count(words[index]) <= rank:
        rank -= count(words[index])
        index += 1
    word = words[index]
    for _ in range(rank):
        word ^= 1 << lowest(word)
    return 64 * index + lowest(word)
