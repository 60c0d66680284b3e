"""The mobility models beside BonnMotion's traces, and the cost of making, sampling and reading traces."""

import os
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist
from scipy.stats import ks_2samp

from swarm_planner.arrays import Floats
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.models import generate_trace
from swarm_planner.mobility.settings import MobilitySettings
from swarm_planner.mobility.trace import Trace

REFERENCE_NAMES = {"random-waypoint": "rwp", "smooth": "smooth", "slaw": "slaw"}


def legs(trace: Trace) -> tuple[Floats, Floats]:
    """Lengths (m) and durations (s) of the legs that lie wholly within the trace's time."""
    starts, times, points = trace.waypoints
    whole = (times[:-1] > 1) & (times[1:] < trace.duration - 1e-6)
    whole[starts[1:-1] - 1] = False
    return np.hypot(*np.diff(points, axis=0).T)[whole], np.diff(times)[whole]


def flights(trace: Trace) -> Floats:
    lengths, _ = legs(trace)
    return lengths[lengths > 0]


def pauses(trace: Trace) -> Floats:
    lengths, durations = legs(trace)
    return durations[lengths == 0]


def cycles(trace: Trace) -> Floats:
    """Seconds from each departure to the next: a flight and a pause."""
    starts, times, points = trace.waypoints
    user = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    leaves = np.diff(points, axis=0).any(axis=1) & (np.diff(user) == 0)
    leaves &= (times[:-1] >= 0) & (times[:-1] < trace.duration)
    return np.diff(times[:-1][leaves])[np.diff(user[:-1][leaves]) == 0]


def neighbours(trace: Trace, reach: float) -> float:
    """The mean number of other users within `reach` metres, over 24 moments."""
    moments = trace.positions((np.arange(24) + 0.5) * trace.duration / 24)
    return np.mean([2 * (pdist(users) <= reach).sum() / len(users) for users in moments])


def pooled(measure: Callable[[Trace], Floats], traces: Sequence[Trace]) -> Floats:
    return np.concatenate([measure(trace) for trace in traces])


def generate(model: str, users: int = 100, seed: int = 0) -> Trace:
    return generate_trace(MobilitySettings(model=model, users=users), duration=43_200, seed=seed)


def print_agreement(folder: Path) -> None:
    print("BonnMotion's 10 traces / 30 of ours")
    for model, name in REFERENCE_NAMES.items():
        theirs = [read_trace(path) for path in sorted(folder.glob(f"{name}-*.gz"))]
        ours = [generate(model, seed=seed) for seed in range(30)]
        for measure in (flights, pauses, cycles):
            expected, found = pooled(measure, theirs), pooled(measure, ours)
            if len(expected):
                distance = ks_2samp(expected, found, method="asymp").statistic
                means = f"{expected.mean():.0f} / {found.mean():.0f}"
                print(f"  {model} {measure.__name__}: mean {means}, KS distance {distance:.3f}")
        for reach in (100, 1000):
            counts = (np.mean([neighbours(trace, reach) for trace in each]) for each in (theirs, ours))
            print(f"  {model} neighbours within {reach} m: {' / '.join(f'{count:.2f}' for count in counts)}")


def cpu_time(job: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    job(*arguments)
    return time.process_time() - start


def print_costs() -> None:
    print("CPU time for 12 h of 10,000 users, and its ratio to 1,000 users")
    epochs = np.arange(20_000, 23_600, 10.0)
    for model in (*REFERENCE_NAMES, "campus"):
        few, many = generate(model, 1000), generate(model, 10_000)
        making = [cpu_time(generate, model, users) for users in (1000, 10_000)]
        sampling = [min(cpu_time(trace.positions, epochs) for _ in range(5)) for trace in (few, many)]
        print(
            f"  {model}: made in {making[1]:.2f} s (x{making[1] / making[0]:.1f}),"
            f" {sum(part.nbytes for part in many.waypoints) / 1e6:.0f} MB,"
            f" {1e3 * sampling[1] / len(epochs):.2f} ms an epoch (x{sampling[1] / sampling[0]:.1f})"
        )
    small, large = reading_time(1000), reading_time(10_000)
    print(
        f"A CSV log of a million fixes is read in {large:.1f} s, x{large / small:.1f} that of a tenth of it"
    )


def reading_time(moments: int) -> float:
    times = 4.0 * np.arange(moments)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        with path.open("w") as file:
            file.write("id,time,x,y\n")
            for now, users in zip(times, generate("slaw").positions(times), strict=True):
                file.writelines(
                    f"{user},{now},{x:.1f},{y:.1f}\n" for user, (x, y) in enumerate(users.tolist())
                )
        return cpu_time(read_trace, path)


def main() -> None:
    if reference := os.environ.get("SWARM_PLANNER_REFERENCE_DATA"):
        print_agreement(Path(reference, "traces"))
    else:
        print("Set SWARM_PLANNER_REFERENCE_DATA to compare with BonnMotion's traces.")
    print_costs()


if __name__ == "__main__":
    main()
