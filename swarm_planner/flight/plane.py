"""Compiled geometry for avoidance. A point or vector (x, y) is the complex number x + iy."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

Complexes = NDArray[np.complex128]


@njit(cache=True)
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@njit(cache=True)
def length(vector: complex) -> float:
    """Like `abs`, and several times faster."""
    return math.sqrt(dot(vector, vector))


@njit(cache=True)
def is_finite(vector: complex) -> bool:
    return math.isfinite(dot(vector, vector))


@njit(cache=True)
def capped(vector: complex, limit: float) -> complex:
    """`vector`, shortened to `limit` if it is longer."""
    size = length(vector)
    return vector if size <= limit else vector * (limit / size)


@njit(cache=True)
def to_segment(point: complex, start: complex, end: complex) -> complex:
    """The shortest vector from `point` to the segment."""
    along = end - start
    share = dot(point - start, along) / max(dot(along, along), 1e-18)
    return start + along * min(max(share, 0.0), 1.0) - point
