"""Tries fleets on every scenario."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.budget import check_endurance, draw_up
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.settings import Settings
from swarm_planner.study.battery_fleet import user_places
from swarm_planner.study.report.metrics import MAIN, POSTS_HELD
from swarm_planner.study.report.statistics import estimate
from swarm_planner.study.scenario import fit_settings, load_scenario
from swarm_planner.study.sizing.goals import Kit, Trial
from swarm_planner.study.sweep.comparison import Comparison, plan_comparison
from swarm_planner.study.sweep.job import Figures, Job
from swarm_planner.study.sweep.sweeps import vary

SEEDS = 5  # on a single trace
_SOUGHT = {"fleet.size": 1, "energy.spares": 0, "energy.pads": None}


def sizing_settings(settings: Settings, traces: int) -> Settings:
    """Unless told otherwise, sizing takes batteries into account and uses the best planner."""
    usual = {"ferry.planner": "adaptive", "energy.enabled": True, "study.seeds": SEEDS if traces < 2 else 1}
    unset = {
        key: value
        for key, value in usual.items()
        if key.partition(".")[2] not in getattr(settings, key.partition(".")[0]).model_fields_set
    }
    settings = vary(settings, unset | _SOUGHT | {"study.sweeps": None, "study.planners": None}, "")
    energy = settings.energy
    lists = [energy.capacity, energy.hover_power, energy.cruise_power, energy.reserve]
    if settings.ferry.planner == "none":
        raise InputError("The planner none flies no UAVs, so there is no fleet to size.")
    if settings.fleet.changes or settings.coverage.clusters:
        raise InputError(
            "size chooses the numbers of UAVs and clusters: unset fleet.changes and coverage.clusters."
        )
    if any(len(figures or ()) > 1 for figures in lists):
        raise InputError(
            "size chooses the number of UAVs, so give one figure for all of them under `energy`."
        )
    return settings


def with_kit(settings: Settings, kit: Kit) -> Settings:
    return vary(settings, dict(zip(_SOUGHT, kit, strict=True)), "")


class Trials:
    """Reads the traces, and refuses now whatever can be seen to fail later."""

    def __init__(self, paths: Sequence[Path], settings: Settings) -> None:
        self.settings = settings
        self.made: dict[Kit, Trial] = {}
        planners = {"study.planners": [settings.ferry.planner], "energy.allow_gaps": True}
        self.comparison: Comparison = plan_comparison(paths, vary(settings, planners, ""))
        self._sites = []
        for job in self.comparison.jobs if settings.energy.enabled else ():
            trace = job.trace or load_scenario(None, job.settings)[0]
            fitted = fit_settings(trace, job.settings)
            area = fitted.area or trace.area
            mission, kit = fitted.mission(area), Equipment.of(fitted.energy, 1, area)
            places = area.clip(user_places(trace, fitted.duration))
            check_endurance(mission, kit, 1, fitted.duration, places, allow_gaps=True)
            self._sites.append((mission, kit, fitted.duration, places))

    @property
    def notes(self) -> list[str]:
        """What was cleaned or assumed in reading the traces."""
        traces = dict.fromkeys(job.trace for job in self.comparison.jobs)
        return [f"{trace.name}: {note}" for trace in traces if trace for note in trace.notes]

    def key(self, goals: object) -> str:
        return hashlib.sha256(f"{self.comparison.key} {goals}".encode()).hexdigest()[:8]

    def least(self, posts: int) -> tuple[int, int]:
        """The spares, and the pads in all, below which `simulate` would refuse some scenario."""
        budgets = [
            (draw_up(mission, kit, posts, duration, places, best=True), kit.climb_time)
            for mission, kit, duration, places in self._sites
        ]
        return max(each.spares for each, _ in budgets), max(each.pads(climb) for each, climb in budgets)

    def count_pads(self, kit: Kit) -> int:
        """At all depots together."""
        stated = [depot.pads for depot in self.settings.energy.depots or ()] or [None]
        return sum(pads or kit.pads or kit.posts + kit.spares for pads in stated)

    def make(self, kit: Kit, run: Callable[[list[Job]], list[Figures]]) -> Trial:
        jobs = [
            Job(with_kit(job.settings, kit), job.trace, f"{kit.posts} UAVs under {job.label}")
            for job in self.comparison.jobs
        ]
        figures, samples = run(jobs), [scenario.sample for scenario in self.comparison.scenarios]
        means = {
            metric: estimate(np.array([each.get(metric.key) for each in figures], float), samples)
            for metric in (*MAIN, POSTS_HELD)
        }
        self.made[kit] = Trial(kit, means)
        return self.made[kit]
