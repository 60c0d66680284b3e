"""The `adaptive` planner against the better of `tsp` and `binary` (fixed, 600 s) on each metric.

    python -m benchmarks.adaptive [PART]... [--keep FOLDER]

The parts are speed (the default), targets, conditions, ablation, gap and frontier. All but the first need
SWARM_PLANNER_REFERENCE_DATA. With --keep, finished runs are kept in FOLDER and not made again.
"""

import argparse
import dataclasses
import os
import tempfile
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.placement_bound import coverage_bound
from swarm_planner.arrays import Floats
from swarm_planner.configure import load_settings
from swarm_planner.coverage.metric import served_share
from swarm_planner.ferry.adaptive.planner import AdaptivePlanner
from swarm_planner.ferry.adaptive.temper import Temper
from swarm_planner.ferry.planner import Mission, Observation
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.trace import Trace
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate
from swarm_planner.study.sweep.job import Job
from swarm_planner.study.sweep.runner import Runner

MODELS = ("rwp", "smooth", "slaw")
FIGURES = ("time_to_delivery_s", "coverage", "distance_km", "delivery_probability", "worst_served_coverage")
DELAY, COVERAGE, DISTANCE, DELIVERED, WORST = range(5)
ALL, UNSEEN, SOME = range(1, 11), range(4, 11), range(4, 6)  # of each model's traces; 1 to 3 were tuned on


def _without(mission: Mission, **changes: float) -> AdaptivePlanner:
    return AdaptivePlanner(mission, dataclasses.replace(Temper.at(mission.ferry.priority), **changes))


class NoFerry:
    def __init__(self, mission: Mission) -> None:
        self.plan = _without(mission, ferries=0).plan


class NoRelaying:
    def __init__(self, mission: Mission) -> None:
        self.plan = _without(mission, relaying=0, swapping=0, meet=0).plan


class ShortSighted:
    def __init__(self, mission: Mission) -> None:
        self.plan = _without(mission, depth=2).plan


class NoJointMoves:
    def __init__(self, mission: Mission) -> None:
        self.plan = _without(mission, moves=0).plan


class NoLeading:
    def __init__(self, mission: Mission) -> None:
        self.plan = _without(mission, lead=0).plan


@cache
def reference(model: str, number: int) -> Trace:
    return read_trace(
        Path(os.environ["SWARM_PLANNER_REFERENCE_DATA"], f"traces/{model}-{number:02}.movements.gz")
    )


def mean(
    runner: Runner, planner: str, *changes: str, numbers: range = ALL, models: Sequence[str] = MODELS
) -> Floats:
    """The FIGURES, averaged over reference traces, or over seeds of the built-in `campus`."""
    changes = ("dtn.link=ideal", "ferry.rotation_interval=600", f"ferry.planner={planner}", *changes)
    jobs = [
        Job(load_settings([], [*changes, "mobility.model=campus", f"seed={number}"]))
        if model == "campus"
        else Job(load_settings([], changes), reference(model, number))
        for model in models
        for number in numbers
    ]
    return np.array([[run[name] for name in FIGURES] for run in runner.run(jobs)], float).mean(axis=0)


def contest(
    runner: Runner,
    label: str,
    *changes: str,
    planner: str = "adaptive",
    numbers: range = ALL,
    models: Sequence[str] = MODELS,
) -> None:
    ours, *rivals = (
        mean(runner, name, *changes, numbers=numbers, models=models) for name in (planner, "tsp", "binary")
    )
    least, most = np.min(rivals, axis=0), np.max(rivals, axis=0)
    cells = [
        f"{ours[DELAY]:,.0f} s ({ours[DELAY] / least[DELAY]:.3f} x)",
        f"{ours[COVERAGE]:.3f} ({ours[COVERAGE] - most[COVERAGE]:+.3f})",
        f"{ours[DISTANCE]:,.0f} km ({ours[DISTANCE] / least[DISTANCE]:.2f} x)",
        f"{ours[DELIVERED]:.3f} ({ours[DELIVERED] - most[DELIVERED]:+.3f})",
        f"{ours[WORST]:.2f} ({ours[WORST] - most[WORST]:+.2f})",
    ]
    print(f"| {label} | {len(models) * len(numbers)} | {' | '.join(cells)} |", flush=True)


def targets(runner: Runner) -> None:
    for label, priority in (("Default", 0.5), ("Delivery first", 1), ("Coverage first", 0)):
        contest(runner, label, f"ferry.priority={priority}")
        contest(runner, f"{label}, unseen traces", f"ferry.priority={priority}", numbers=UNSEEN)


def conditions(runner: Runner) -> None:
    for model in MODELS:
        contest(runner, model, numbers=UNSEEN, models=[model])
    contest(runner, "campus", numbers=UNSEEN, models=["campus"])
    contest(runner, "Table I's link", "dtn.link=limited", numbers=range(4, 8))
    for change in ("fleet.size=4", "fleet.size=30", "study.position_noise=30", "study.report_delay=60"):
        contest(runner, change, change, numbers=SOME)


def ablation(runner: Runner) -> None:
    contest(runner, "Whole", numbers=SOME)
    for kind in (NoFerry, NoRelaying, ShortSighted, NoJointMoves, NoLeading):
        contest(runner, kind.__name__, planner=f"benchmarks.adaptive:{kind.__name__}", numbers=SOME)


def gap(_: Runner) -> None:
    """Coverage at five instants of an unseen trace of each model, beside the best possible."""
    steps = slice(720, 3601, 720)
    for model in MODELS:
        trace, shares = reference(model, 4), {}
        for priority in (0, 0.5):
            changes = ["dtn.link=ideal", "ferry.planner=adaptive", f"ferry.priority={priority}"]
            run = simulate(trace, load_settings([], changes), playback=False)
            instants = trace.positions(run.timeline.times[steps])
            shares[f"priority {priority}"] = [
                served_share(users, uavs, cell_range=1000, capacity=13)
                for users, uavs in zip(instants, run.tracks[steps], strict=True)
            ]
        shares["bound"] = [coverage_bound(users, 10, cell_range=1000, capacity=13) for users in instants]
        print(
            model,
            *(f"{label}: {np.mean(values):.3f}" for label, values in shares.items()),
            sep="  ",
            flush=True,
        )


def frontier(runner: Runner) -> None:
    priorities = (0, 0.25, 0.5, 0.75, 1)
    curve = np.array(
        [mean(runner, "adaptive", f"ferry.priority={value}", numbers=SOME) for value in priorities]
    )
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = zip(figure.subplots(1, 2), (COVERAGE, DISTANCE), ("Coverage", "Distance, km"), strict=True)
    for axes, column, label in panels:
        axes.plot(curve[:, DELAY], curve[:, column], "o-", label="adaptive, by ferry.priority")
        for value, point in zip(priorities, curve[:, [DELAY, column]], strict=True):
            axes.annotate(
                f"{value:g}", point, xytext=(5, 5 if column == DISTANCE else -13), textcoords="offset points"
            )
        for name, marker in (("tsp", "s"), ("binary", "D"), ("circular", "^"), ("random-waypoint", "v")):
            axes.plot(*mean(runner, name, numbers=SOME)[[DELAY, column]], marker, label=name)
        axes.set(xlabel="Time to delivery, s", ylabel=label, xlim=(0, 1.1 * curve[:, DELAY].max()))
        axes.margins(y=0.1)
        axes.grid(alpha=0.3)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    figure.savefig(path := Path(__file__).parents[1] / "docs/frontier.png", dpi=100)
    print(f"Drew docs/{path.name}")


def speed(_: Runner) -> None:
    """CPU time of the simulation alone, the best of three."""
    seconds: dict[str, list[float]] = {"binary": [], "adaptive": []}
    for name in list(seconds) * 3:
        scenario = load_scenario(None, load_settings([], [f"ferry.planner={name}"]))
        began = time.process_time()
        simulate(*scenario)
        seconds[name].append(time.process_time() - began)
    ours, theirs = min(seconds["adaptive"]), min(seconds["binary"])
    print(f"Paper-sized run: {ours:.1f} s, {ours / theirs:.2f} x binary's (target: 2 x)")

    changes = ["ferry.planner=adaptive", "mobility.users=2000", "fleet.size=50", "duration=1800"]
    trace, settings = load_scenario(None, load_settings([], changes))
    simulate(trace, load_settings([], [*changes, f"ferry.planner={__name__}:Timed"]), playback=False)
    print(
        f"Epoch with 2,000 users and {settings.fleet.size} UAVs: at most {Timed.longest:.3f} s (target: 1 s)"
    )


class Timed(AdaptivePlanner):
    longest = 0.0

    def plan(self, observation: Observation) -> Floats:
        began = time.process_time()
        goals = super().plan(observation)
        Timed.longest = max(Timed.longest, time.process_time() - began)
        return goals


PARTS = {part.__name__: part for part in (speed, targets, conditions, ablation, gap, frontier)}


def main(parts: Sequence[str] = ("speed",), keep: Path | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch, Runner(keep or Path(scratch)) as runner:
        for part in parts:
            if part != "speed" and "SWARM_PLANNER_REFERENCE_DATA" not in os.environ:
                print(f"Skipped {part}: SWARM_PLANNER_REFERENCE_DATA is not set.")
                continue
            if part in ("targets", "conditions", "ablation"):
                print(
                    f"| {part} | Runs | Time to delivery | Coverage | Distance | Delivered | Worst served |"
                )
            PARTS[part](runner)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", choices=list(PARTS), default="speed")
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    main([arguments.parts] if isinstance(arguments.parts, str) else arguments.parts, arguments.keep)
