"""An epoch of the tracker against the direct POT version, from 100 users to 100,000."""

import multiprocessing
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from typing import NamedTuple

import numpy as np

from benchmarks.city import CAPACITY_RATIO, CELL_RANGE, City
from benchmarks.timing import milliseconds, timed, verdict
from swarm_planner.arrays import Floats
from swarm_planner.coverage import metric
from swarm_planner.coverage.tracker import ClusterTracker

SETTLING = 3  # epochs between the cold start and the first that counts as warm


class Tracked(NamedTuple):
    cold: float  # s
    warm: float  # s, the mean
    coverage: float  # s for one measurement
    cost: float  # per user, the mean over the warm epochs
    centroids: Floats  # (K, 2) before the first warm epoch
    peak: int  # bytes, of the whole process


def track(city: City, epochs: int) -> Tracked:
    tracker = ClusterTracker(city.uavs, cell_range=CELL_RANGE, capacity_ratio=CAPACITY_RATIO)
    metric.warm_up()
    moving = city.epochs()
    cold, _ = timed(tracker.update, next(moving))
    centroids = [tracker.update(users).centroids for users in islice(moving, SETTLING)][-1]
    seconds, costs, coverage = [], [], []
    for users in islice(moving, epochs):
        took, result = timed(tracker.update, users)
        seconds.append(took)
        costs.append(result.cost)
        options = {"cell_range": CELL_RANGE, "capacity": city.capacity}
        coverage.append(timed(metric.served_users, users, result.centroids, **options)[0])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Tracked(cold, *np.mean([seconds, coverage, costs], axis=1), centroids, peak)


def race(city: City, epochs: int, warm_target: int | None = None, cold_target: int | None = None) -> float:
    """Print both versions' times over the same epochs. Returns the direct version's warm epoch, s."""
    from benchmarks.direct import direct_cost, direct_epoch

    ours = track(city, epochs)
    users = next(city.epochs())
    seeds = users[np.random.default_rng(0).choice(city.users, city.uavs, replace=False)]
    cold, _ = timed(direct_epoch, users, seeds)
    centroids, seconds, costs = ours.centroids, [], []
    for users in islice(city.epochs(), 1 + SETTLING, 1 + SETTLING + epochs):
        took, centroids = timed(direct_epoch, users, centroids)
        seconds.append(took)
        costs.append(direct_cost(users, centroids))
    warm = float(np.mean(seconds))
    print(f"{city}: the tracker's transport cost is {ours.cost / np.mean(costs):.4f} of the direct version's")
    _report("warm epoch", ours.warm, warm, warm_target)
    _report("cold start", ours.cold, cold, cold_target)
    print(f"  coverage    {milliseconds(ours.coverage):>9}")
    return warm


def _report(what: str, ours: float, direct: float, target: float | None) -> None:
    ratio = direct / ours
    outcome = verdict(ratio >= target, f"{target} x") if target else ""
    print(f"  {what}  {milliseconds(ours):>9} against {milliseconds(direct):>9}  {ratio:6.1f} x  {outcome}")


def scale_up(city: City, direct: float) -> None:
    # In a process of its own, so that the peak memory is the tracker's alone.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        ours = pool.submit(track, city, 5).result()
    print(f"{city}, against the direct version at a tenth of each")
    _report("warm epoch", ours.warm, direct, 1)
    print(f"  cold start  {milliseconds(ours.cold):>9}\n  coverage    {milliseconds(ours.coverage):>9}")
    print(f"  peak memory {ours.peak / 1e6:6.0f} MB  {verdict(ours.peak < 1e9, 'under 1 GB')}")


def main() -> None:
    race(City(100, 10), 200, warm_target=3)
    race(City(1000, 30), 20)
    direct = race(City(10_000, 100), 5, warm_target=50, cold_target=5)
    scale_up(City(100_000, 1000), direct)
    race(City(10_000, 100, side=8000), 3, warm_target=50, cold_target=5)
    # The hard case. The odd users make the capacity fractional.
    direct = race(City(10_003, 100, single_crowd=True, jolt=50), 3, warm_target=50, cold_target=5)
    scale_up(City(100_003, 1000, single_crowd=True, jolt=50), direct)


if __name__ == "__main__":
    main()
