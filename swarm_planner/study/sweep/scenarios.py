"""The users and seeds that every variant of a comparison is run on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from swarm_planner.errors import InputError
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.sweep.digests import trace_digest

DEFAULT_SEEDS = 10


@dataclass(frozen=True)
class Scenario:
    name: str
    seed: int
    sample: int  # scenarios with the same number are averaged, and count once in an interval
    path: Path | None = None
    model: str | None = None  # None leaves it to mobility.model


class Traces:
    """Reads each file once, or once for each way of reading it that a sweep asks for."""

    def __init__(self) -> None:
        self._read: dict[tuple[Path, str], Trace] = {}

    def get(self, path: Path, settings: Settings) -> Trace:
        key = (path, settings.trace.model_dump_json())
        if key not in self._read:
            self._read[key] = read_trace(path, settings.trace)
        return self._read[key]


def list_scenarios(paths: Sequence[Path], settings: Settings, traces: Traces) -> list[Scenario]:
    study = settings.study
    count = study.seeds or (1 if len(paths) > 1 else DEFAULT_SEEDS)
    seeds = range(settings.seed, settings.seed + count)
    if seeds[-1] >= 2**32:
        raise InputError(f"{count} seeds from {settings.seed} on pass the largest, {2**32 - 1}. Lower seed.")
    if not paths:
        models = dict.fromkeys(study.models or [None])
        pairs = [(model, seed) for model in models for seed in seeds]
        return [
            Scenario(model or settings.mobility.model, seed, sample, model=model)
            for sample, (model, seed) in enumerate(pairs)
        ]
    names = _name_traces(paths, [traces.get(path, settings) for path in paths])
    # Seeds of one trace share its users, so beside other traces they are not independent samples.
    return [
        Scenario(name, seed, number if len(paths) > 1 else seed - seeds[0], path)
        for number, (path, name) in enumerate(zip(paths, names, strict=True))
        for seed in seeds
    ]


def _name_traces(paths: Sequence[Path], traces: Sequence[Trace]) -> list[str]:
    seen: dict[str, Path] = {}
    for path, trace in zip(paths, traces, strict=True):
        if (digest := trace_digest(trace)) in seen:
            raise InputError(
                f"{seen[digest]} and {path} hold the same movement, which would count twice. Leave one out."
            )
        seen[digest] = path
    names = [trace.name for trace in traces]
    return [name if names.count(name) == 1 else str(path) for name, path in zip(names, paths, strict=True)]
