"""Parts of users as whole numbers, so that flows add up exactly."""

import math


def in_units(capacity: float, users: int, clusters: int) -> tuple[int, int]:
    """One user and one cluster's capacity, in the smallest unit at which no sum can overflow 64 bits."""
    capacity = min(float(capacity), users)  # more changes nothing
    whole = 1 << (61 - users.bit_length())
    # A capacity that misses a round figure by rounding alone would split users into crumbs.
    if math.isclose(capacity, round(capacity), rel_tol=1e-15):
        return whole, round(capacity) * whole
    if math.isclose(capacity * clusters, users, rel_tol=1e-15):
        return whole, -(-users * whole // clusters)
    return whole, math.ceil(capacity * whole)
