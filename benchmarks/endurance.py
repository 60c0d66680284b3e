"""What batteries and unknown users cost, against the same planner without them, on the reference traces.

    python -m benchmarks.endurance [--traces N] [--first N] [--planner NAME]...

Needs SWARM_PLANNER_REFERENCE_DATA. It takes N traces of each of the three mobility models: 1 unless
told, and 10 at most. Each trace and planner takes about half a minute.
"""

import argparse
import os
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np

from swarm_planner.configure import load_settings
from swarm_planner.mobility.trace import Trace
from swarm_planner.study.report.statistics import estimate
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate

MODELS = ("rwp", "smooth", "slaw")
COMMON = ("dtn.link=ideal", "ferry.rotation_interval=600")
BATTERIES = ("energy.enabled=true", "energy.spares=6", "energy.pads=4")
SEARCH = ("search.enabled=true",)


def run(trace: Trace, *overrides: str) -> dict:
    began = time.process_time()
    figures = simulate(trace, load_settings([], [*COMMON, *overrides]), playback=False).figures
    return figures | {"seconds": time.process_time() - began}


def measure(trace: Trace, planner: str) -> dict[str, float]:
    choice = f"ferry.planner={planner}"
    run(trace, choice, "duration=700")  # loads the compiled code
    free, tired, blind = (run(trace, choice, *more) for more in ((), BATTERIES, SEARCH))
    return {
        "coverage, no limits": free["coverage"],
        "delay, no limits, s": free["time_to_delivery_s"],
        "batteries: change in coverage (target -0.03)": tired["coverage"] - free["coverage"],
        "batteries: delay, times (target 1.15)": tired["time_to_delivery_s"] / free["time_to_delivery_s"],
        "batteries: distance, times": tired["distance_km"] / free["distance_km"],
        "batteries: posts held": tired["posts_held"],
        "batteries: share of reliefs that were late": tired["late_reliefs"] / tired["reliefs"],
        "batteries: lowest charge": tired["lowest_charge"],
        "batteries: CPU time, times": tired["seconds"] / free["seconds"],
        "search: time to find 90%, s": blind["time_to_find_90_s"],
        "search: coverage lost (target 0.05)": blind["coverage_lost"],
        "search: delay, times": blind["time_to_delivery_s"] / free["time_to_delivery_s"],
        "search: CPU time with its second run, times": blind["seconds"] / free["seconds"],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--traces", type=int, default=1, choices=range(1, 11), metavar="N")
    parser.add_argument("--first", type=int, default=7, help="the number of the first trace of each model")
    parser.add_argument("--planner", action="append", help="binary and adaptive unless given")
    arguments = parser.parse_args()
    if not (folder := os.environ.get("SWARM_PLANNER_REFERENCE_DATA")):
        sys.exit("Set SWARM_PLANNER_REFERENCE_DATA to the folder that holds traces/.")
    numbers = [(arguments.first - 1 + step) % 10 + 1 for step in range(arguments.traces)]
    names = [f"{model}-{number:02}" for number in numbers for model in MODELS]
    for planner in arguments.planner or ("binary", "adaptive"):
        columns = defaultdict(list)
        for name in names:
            trace, _ = load_scenario(Path(folder, "traces", f"{name}.movements.gz"), load_settings())
            for label, value in measure(trace, planner).items():
                columns[label].append(value)
        print(f"\n{planner} on {', '.join(names)}: mean, 95% interval, least and most")
        for label, values in columns.items():
            mean, margin, _ = estimate(np.array(values, float), range(len(values)))
            print(
                f"  {label:<48}{mean:9.3f} ± {margin:<8.3f}{min(values):9.3f}{max(values):9.3f}", flush=True
            )


if __name__ == "__main__":
    main()
