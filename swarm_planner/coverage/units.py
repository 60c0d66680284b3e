"""Parts of users as whole numbers, so that flows add up exactly."""

import functools
import math
from fractions import Fraction


@functools.lru_cache(maxsize=64)
def in_units(capacity: float, users: int, clusters: int) -> tuple[int, int]:
    """One user and one cluster's capacity, in a unit as small as it can be with no sum beyond 64 bits."""
    capacity = min(float(capacity), users)  # more changes nothing
    whole = 1 << (61 - max(users, clusters).bit_length())
    # Thirds that did not quite add up to one would leave crumbs of users, each needing paths of its own.
    simple = Fraction(capacity).limit_denominator(1000 * clusters)
    if math.isclose(capacity, simple, rel_tol=1e-15):
        share = whole // simple.denominator
        return share * simple.denominator, share * simple.numerator
    return whole, math.ceil(capacity * whole)
