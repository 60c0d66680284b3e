"""Binary-jump orders against brute force, the genetic algorithm and SciPy, and tours against TSPLIB.

The tours need SWARM_PLANNER_REFERENCE_DATA, with NAME.tsp files and optima.txt in its tsplib/.
"""

import itertools
import os
from pathlib import Path

import numpy as np
from scipy.optimize import quadratic_assignment
from scipy.spatial.distance import cdist

from benchmarks.timing import milliseconds, timed, verdict
from swarm_planner.arrays import Floats
from swarm_planner.ferry import binary, tsp
from swarm_planner.ferry.exact import order_length
from swarm_planner.ferry.genetic import genetic_order


def random_distances(count: int, seed: int) -> Floats:
    points = np.random.default_rng([count, seed]).uniform(0, 8000, (count, 2))
    return cdist(points, points)


def against_brute_force(count: int, cases: int) -> None:
    weights, seconds, optimal = binary.jump_weights(count), 0.0, 0
    places = np.array([(0, *rest) for rest in itertools.permutations(range(1, count))], np.int8).T.copy()
    for seed in range(cases):
        distances = random_distances(count, seed)
        best = sum(distances.take(places[i] * count + places[j]) for i, j in np.argwhere(weights)).min()
        took, order = timed(binary.binary_order, distances, np.random.default_rng(seed))
        seconds += took / cases
        optimal += order_length(weights, distances, order) <= best * (1 + 1e-12)
    outcome = verdict(optimal == cases, "optimal")
    print(
        f"Binary jumps, {count} clusters: {milliseconds(seconds)}, optimal in {optimal} of {cases}  {outcome}"
    )


def against_rivals(count: int, cases: int) -> None:
    weights = binary.jump_weights(count)
    solvers = {
        "ours": binary.binary_order,
        "genetic": lambda distances, rng: genetic_order(weights, distances, rng),
        "SciPy FAQ": lambda distances, rng: (
            quadratic_assignment(weights, distances, options={"rng": rng}).col_ind
        ),
    }
    seconds, lengths = np.zeros((2, len(solvers), cases))
    for seed in range(cases):
        distances = random_distances(count, seed)
        for row, solve in enumerate(solvers.values()):
            seconds[row, seed], order = timed(solve, distances, np.random.default_rng(seed))
            lengths[row, seed] = order_length(weights, distances, order)
    print(f"Binary jumps, {count} clusters: {milliseconds(seconds[0].mean())}")
    for name, took, length in list(zip(solvers, seconds, lengths, strict=True))[1:]:
        slower, longer = took.sum() / seconds[0].sum(), np.mean(length / lengths[0]) - 1
        wins, outcome = (lengths[0] < length).sum(), verdict(slower >= 1 and longer > 0, "on average")
        print(
            f"  {name:9} {slower:5.1f} x the time, {longer:5.1%} longer; we win {wins} of {cases}  {outcome}"
        )


def against_tsplib(folder: Path, seeds: int = 10) -> None:
    for line in (folder / "optima.txt").read_text().splitlines():
        name, optimum = line.split(" : ")
        rows = (folder / f"{name}.tsp").read_text().split("NODE_COORD_SECTION")[1].replace("EOF", "")
        points = np.array(rows.split(), float).reshape(-1, 3)[:, 1:]
        distances = np.floor(cdist(points, points) + 0.5)
        runs = [timed(tsp.tsp_order, distances, np.random.default_rng(seed)) for seed in range(seeds)]
        slowest = max(took for took, _ in runs)
        gap = max(tsp.tour_length(distances, order) for _, order in runs) / int(optimum) - 1
        outcome = verdict(gap <= 0.01 and slowest <= 1, "1% in 1 s")
        print(
            f"Tour of {name:9} worst of {seeds} seeds: {gap:.2%} over in {milliseconds(slowest)}  {outcome}"
        )


def main() -> None:
    binary.warm_up()
    tsp.warm_up()
    against_brute_force(10, 20)
    against_rivals(32, 100)
    against_rivals(128, 30)
    if reference := os.environ.get("SWARM_PLANNER_REFERENCE_DATA"):
        against_tsplib(Path(reference, "tsplib"))
    else:
        print("Tours are left out: SWARM_PLANNER_REFERENCE_DATA is not set.")


if __name__ == "__main__":
    main()
