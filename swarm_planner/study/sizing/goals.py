"""What a fleet has to achieve, and what one did."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from swarm_planner.errors import InputError
from swarm_planner.study.report.metrics import COVERAGE, DELAY, DELIVERED, Metric
from swarm_planner.study.report.statistics import Estimate

USUAL_COVERAGE, USUAL_DELAY = 0.9, 1800.0
USUAL_DELIVERED = 0.5  # as a fleet that delivers only the easy messages has a short delay


class Kit(NamedTuple):
    posts: int
    spares: int = 0
    pads: int | None = None  # at each depot that does not state its own; None for as many as wanted


class Trial(NamedTuple):
    kit: Kit
    means: dict[Metric, Estimate]


@dataclass(frozen=True)
class Goals:
    bounds: dict[Metric, float]

    @classmethod
    def of(cls, coverage: float | None, delay: float | None, delivered: float | None) -> "Goals":
        for flag, share in (("--coverage", coverage), ("--delivered", delivered)):
            if share is not None and not 0 <= share <= 1:
                raise InputError(f"{flag} {share:g}: give a share from 0 to 1, such as 0.9 for 90%.")
        if delay is not None and not 0 < delay < math.inf:
            raise InputError(f"--delay {delay:g}: give seconds, above 0.")
        if coverage is None and delay is None and delivered is None:
            coverage, delay = USUAL_COVERAGE, USUAL_DELAY
        if delay is not None and delivered is None:
            delivered = USUAL_DELIVERED
        given = {COVERAGE: coverage, DELAY: delay, DELIVERED: delivered}
        return cls({metric: bound for metric, bound in given.items() if bound is not None})

    def missed(self, trial: Trial, surely: bool = False) -> list[Metric]:
        """By its means or, with `surely`, by the worse ends of their intervals."""

        def meets(metric: Metric, bound: float) -> bool:
            mean, margin, _ = trial.means[metric]
            lead = mean - bound if metric.higher_is_better else bound - mean
            return lead >= (margin if surely else 0) - 1e-9

        return [metric for metric, bound in self.bounds.items() if not meets(metric, bound)]

    def spell(self, metric: Metric) -> str:
        side = "at least" if metric.higher_is_better else "at most"
        return f"{side} {self.bounds[metric]:,.10g} {metric.unit}".strip()
