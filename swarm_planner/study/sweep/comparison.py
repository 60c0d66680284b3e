"""All the runs of a comparison: each variant of each sweep, on each scenario."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from swarm_planner.errors import InputError
from swarm_planner.ferry.registry import PLANNERS, planner_class
from swarm_planner.settings import Settings
from swarm_planner.study.scenario import fit_settings, scenario_notes
from swarm_planner.study.sweep.job import Job
from swarm_planner.study.sweep.scenarios import Scenario, Traces, list_scenarios
from swarm_planner.study.sweep.sweeps import Sweep, Variant, list_sweeps, vary
from swarm_planner.study.timeline import Timeline

MAX_RUNS = 200_000


@dataclass(frozen=True, eq=False)
class Comparison:
    settings: Settings
    scenarios: list[Scenario]
    sweeps: list[Sweep]
    jobs_of: Mapping[Variant, list[Job]]  # one for each scenario
    notes: Mapping[str, list[str]]  # by trace file's name: what to know before trusting its runs

    @property
    def jobs(self) -> list[Job]:
        return [job for jobs in self.jobs_of.values() for job in jobs]

    @property
    def key(self) -> str:
        """The same whenever the same runs are asked for."""
        return hashlib.sha256("".join(sorted({job.key for job in self.jobs})).encode()).hexdigest()[:8]


def plan_comparison(paths: Sequence[Path], settings: Settings) -> Comparison:
    """Reads the traces, and refuses now whatever can be seen to fail later."""
    sweeps, traces = list_sweeps(settings), Traces()
    for sweep in sweeps:
        _require_effect(sweep, settings, has_files=bool(paths))
    variants = [variant for sweep in sweeps for variant in sweep.variants]
    for planner in {variant.planner for variant in variants} - PLANNERS.keys():
        planner_class(planner)
    scenarios = list_scenarios(paths, settings, traces)
    if (count := len(variants) * len(scenarios)) > MAX_RUNS:
        raise InputError(f"This comparison has {count:,} runs, and the limit is {MAX_RUNS:,}. Split it up.")
    jobs = {variant: _list_jobs(variant, scenarios, traces) for variant in variants}
    return Comparison(settings, scenarios, sweeps, jobs, _check(jobs.values(), scenarios))


def _require_effect(sweep: Sweep, settings: Settings, has_files: bool) -> None:
    for key in sweep.keys:
        if key.startswith("mobility." if has_files else "trace."):
            when = "with" if has_files else "without"
            raise InputError(f"The sweep {sweep.title!r}: {key} has no effect {when} trace files.")
        section = key.partition(".")[0]
        if not any(getattr(getattr(each.settings, section), "enabled", True) for each in sweep.variants):
            raise InputError(
                f"The sweep {sweep.title!r}: {key} has no effect without {section}.enabled=true."
            )
        if key == "mobility.model" and settings.study.models:
            raise InputError(f"The sweep {sweep.title!r} gives mobility.model, so unset study.models.")


def _list_jobs(variant: Variant, scenarios: Sequence[Scenario], traces: Traces) -> list[Job]:
    jobs, by_name = [], dict[str, Settings]()
    for scenario in scenarios:
        trace = traces.get(scenario.path, variant.settings) if scenario.path else None
        if scenario.name not in by_name:
            model = {"mobility.model": scenario.model} if scenario.model else {}
            by_name[scenario.name] = vary(variant.settings, model, "study.models")
        settings = by_name[scenario.name].model_copy(update={"seed": scenario.seed})
        name = variant.values.get("mobility.model", scenario.name)
        jobs.append(Job(settings, trace, f"{variant.label} on {name} with seed {scenario.seed}"))
    return jobs


def _check(jobs_by_variant: Iterable[list[Job]], scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """Refuses too many steps, or a fleet that cannot last. Returns the notes on each trace file."""
    notes: dict[str, list[str]] = {}
    for jobs in jobs_by_variant:
        for scenario, job in zip(scenarios, jobs, strict=True):
            if scenario.seed != scenarios[0].seed:
                continue
            try:
                settings = fit_settings(job.trace, job.settings) if job.trace else job.settings
                Timeline.of(settings)
                found = scenario_notes(job.trace, settings) if job.trace else []
            except InputError as error:
                raise InputError(f"{job.label}: {error}") from None
            notes[scenario.name] = list(dict.fromkeys([*notes.get(scenario.name, []), *found]))
    return notes
