import math

import numpy as np
import pytest
from scipy import stats

from swarm_planner.study.report.metrics import COVERAGE, DELAY, DISTANCE
from swarm_planner.study.report.statistics import Estimate, estimate


@pytest.mark.parametrize("count", [2, 3, 30])
def test_the_interval_of_paired_differences_is_that_of_a_paired_t_test(count):
    first, second = np.random.default_rng(count).normal(size=(2, count))
    found, test = estimate(first - second, range(count)), stats.ttest_rel(first, second)
    assert (found.mean - found.margin, found.mean + found.margin) == pytest.approx(test.confidence_interval())
    assert found.excludes_zero == (test.pvalue < 0.05)


def test_intervals_hold_the_truth_95_times_in_100_even_with_many_seeds_of_few_traces():
    random, samples = np.random.default_rng(0), np.repeat(np.arange(4), 10)
    draws = random.normal(size=(2000, 4))[:, samples] + random.normal(0, 0.1, (2000, 40))
    assert np.mean([estimate(draw, samples).excludes_zero for draw in draws]) == pytest.approx(
        0.05, abs=0.015
    )


def test_runs_with_nothing_to_measure_are_left_out():
    assert estimate(np.array([1, np.nan, 3]), range(3)) == estimate(np.array([1.0, 3]), range(2))
    one, none = estimate(np.array([np.nan, 2]), range(2)), estimate(np.full(2, np.nan), range(2))
    assert (DISTANCE.spell(one), one.excludes_zero, DISTANCE.spell(none)) == ("2.0", False, "-")


def test_figures_are_written_to_a_useful_precision():
    assert DELAY.spell(Estimate(4146.4, 310.2, 30)) == "4146 ± 310"
    assert COVERAGE.spell(Estimate(0.0123, 0.004, 30), signed=True) == "+0.012 ± 0.004"
    assert DISTANCE.spell(Estimate(0.456, math.nan, 1)) == "0.46"
