"""Means with Student's 95% confidence intervals, over independent samples."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from swarm_planner.arrays import Floats


class Estimate(NamedTuple):
    mean: float  # NaN with no samples
    margin: float  # half the interval's width; NaN with fewer than two samples
    samples: int

    @property
    def excludes_zero(self) -> bool:
        return abs(self.mean) > self.margin


def estimate(values: Floats, samples: Sequence[int]) -> Estimate:
    """From (R,) values, NaN where there is none. Those of one sample are averaged, and count once."""
    known = ~np.isnan(values)
    groups = np.unique(np.asarray(samples)[known], return_inverse=True)[1]
    means = np.bincount(groups, values[known]) / np.bincount(groups)
    count = len(means)
    if count < 2:
        return Estimate(float(means[0]) if count else math.nan, math.nan, count)
    margin = stdtrit(count - 1, 0.975) * means.std(ddof=1) / math.sqrt(count)
    return Estimate(float(means.mean()), float(margin), count)
