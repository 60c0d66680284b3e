"""A table for each sweep: every variant's means, and its paired differences from its baseline."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from swarm_planner.study.report.metrics import METRICS, Metric
from swarm_planner.study.report.statistics import Estimate, estimate
from swarm_planner.study.sweep.comparison import Comparison
from swarm_planner.study.sweep.job import Figures, Job
from swarm_planner.study.sweep.sweeps import Sweep, Variant, spell


@dataclass(frozen=True)
class Row:
    variant: Variant
    runs: list[Figures]  # one for each scenario
    means: dict[Metric, Estimate]
    baseline: Variant | None
    differences: dict[Metric, Estimate]  # empty without a baseline


@dataclass(frozen=True)
class Table:
    sweep: Sweep
    rows: list[Row]

    def name(self, variant: Variant) -> str:
        """Its planner, and the values that tell it from the table's other variants."""
        values = [spell(variant.values[key]) for key in self.sweep.varied if key in variant.values]
        return f"{variant.planner} ({', '.join(values)})" if values else variant.planner

    @property
    def metrics(self) -> list[Metric]:
        return [metric for metric in METRICS if any(metric.key in row.runs[0] for row in self.rows)]

    @property
    def heading(self) -> str:
        """What `name` gives."""
        return f"Planner ({', '.join(self.sweep.varied)})" if self.sweep.varied else "Planner"

    @property
    def fixed(self) -> str:
        """The settings that the sweep gives one value."""
        values = {key: value for row in self.rows for key, value in row.variant.values.items()}
        return ", ".join(f"{key}={spell(values[key])}" for key in values if key not in self.sweep.varied)


def tabulate(comparison: Comparison, figures: Mapping[Job, Figures]) -> list[Table]:
    samples = [scenario.sample for scenario in comparison.scenarios]
    runs = {variant: [figures[job] for job in jobs] for variant, jobs in comparison.jobs_of.items()}

    def values(variant: Variant, metric: Metric) -> np.ndarray:
        return np.array([run.get(metric.key) for run in runs[variant]], float)

    def row(variant: Variant, baseline: Variant | None) -> Row:
        means = {metric: estimate(values(variant, metric), samples) for metric in METRICS}
        differences = {
            metric: estimate(values(variant, metric) - values(baseline, metric), samples)
            for metric in METRICS
            if baseline
        }
        return Row(variant, runs[variant], means, baseline, differences)

    return [
        Table(sweep, [row(variant, sweep.baseline(variant)) for variant in sweep.variants])
        for sweep in comparison.sweeps
    ]
