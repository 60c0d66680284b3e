"""One transport solve an epoch: the fast solver against POT's warm start and sparse solver, and OR-Tools."""

import inspect
from collections import defaultdict
from itertools import islice
from typing import NamedTuple

import numpy as np
import ot
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import coo_matrix

from benchmarks.city import CAPACITY_RATIO, CELL_RANGE, City
from benchmarks.direct import COST, dense_problem
from benchmarks.timing import milliseconds, timed
from swarm_planner.arrays import Bools, Floats
from swarm_planner.coverage.crowd import gather
from swarm_planner.coverage.fast_transport import FastTransport
from swarm_planner.coverage.tracker import ClusterTracker

SHORTLIST = 6  # clusters for each user in a sparse problem
UNITS, COST_UNITS = 30, 1e9  # OR-Tools takes whole numbers; every capacity here is a multiple of 1 / UNITS
MOST_PIVOTS = 2**31 - 1


class Last(NamedTuple):
    """POT's solution of the epoch before, which the rivals are given for nothing."""

    pairs: Bools  # (M + 1, K)
    potentials: tuple[Floats, Floats]


def pot_dense(users: Floats, centroids: Floats, **options: object) -> tuple[float, Last]:
    supply, demand, costs = dense_problem(users, centroids)
    mass = supply.sum()
    plan, log = ot.emd(supply / mass, demand / mass, costs, MOST_PIVOTS, log=True, **options)
    return log["cost"] * mass, Last(plan > 0, (log["u"], log["v"]))


def pot_warm(users: Floats, centroids: Floats, last: Last) -> float:
    return pot_dense(users, centroids, potentials_init=last.potentials)[0]


def pot_sparse(users: Floats, centroids: Floats, last: Last) -> float:
    supply, demand, costs = dense_problem(users, centroids)
    pairs, mass = np.nonzero(_shortlist(costs, last)), supply.sum()
    sparse = coo_matrix((costs[pairs], pairs), costs.shape)
    return ot.emd(supply / mass, demand / mass, sparse, MOST_PIVOTS, log=True)[1]["cost"] * mass


def or_tools(users: Floats, centroids: Floats, last: Last | None = None) -> float:
    supply, demand, costs = dense_problem(users, centroids)
    rows, columns = pairs = np.nonzero(np.ones(costs.shape) if last is None else _shortlist(costs, last))
    amounts = np.rint(np.concatenate([supply, -demand]) * UNITS).astype(np.int64)
    flow = SimpleMinCostFlow()
    arcs = flow.add_arcs_with_capacity_and_unit_cost(
        rows, len(supply) + columns, amounts[rows], np.rint(costs[pairs] * COST_UNITS).astype(np.int64)
    )
    flow.set_nodes_supplies(np.arange(len(amounts)), amounts)
    if (status := flow.solve()) != flow.OPTIMAL:
        raise RuntimeError(f"OR-Tools found no flow: {status}")
    return float(flow.flows(arcs) @ costs[pairs]) / UNITS


def _shortlist(costs: Floats, last: Last) -> Bools:
    """Each user's cheapest clusters at the last prices, and the last plan, which keeps it feasible."""
    pairs = last.pairs.copy()
    cheapest = np.argpartition(costs - last.potentials[1], SHORTLIST, axis=1)[:, :SHORTLIST]
    np.put_along_axis(pairs, cheapest, True, axis=1)
    pairs[-1] = True
    return pairs


def race(city: City, epochs: int) -> None:
    def fast(users: Floats, centroids: Floats, solver: FastTransport) -> float:
        return solver.solve(gather(users), centroids, COST, city.capacity).total_cost

    tracker = ClusterTracker(city.uavs, cell_range=CELL_RANGE, capacity_ratio=CAPACITY_RATIO)
    first, *problems = [
        (users, tracker.update(users).centroids) for users in islice(city.epochs(), epochs + 1)
    ]
    kept, (_, last) = FastTransport(), pot_dense(*first)
    fast(*first, kept)
    seconds, errors = defaultdict(float), defaultdict(float)
    for problem in problems:
        took, (truth, solved) = timed(pot_dense, *problem)
        results = {
            "fast, warm": timed(fast, *problem, kept),
            "fast, cold": timed(fast, *problem, FastTransport()),
            "POT, dense": (took, truth),
        }
        if "potentials_init" in inspect.signature(ot.emd).parameters:
            results["POT, warm start"] = timed(pot_warm, *problem, last)
            results["POT, sparse"] = timed(pot_sparse, *problem, last)
        results["OR-Tools, dense"] = timed(or_tools, *problem)
        results["OR-Tools, sparse"] = timed(or_tools, *problem, last)
        last = solved
        for name, (took, cost) in results.items():
            seconds[name] += took / epochs
            errors[name] = max(errors[name], abs(cost / truth - 1))
    print(f"{city}: time, that over the warm fast solver's, and the most that the cost is off POT's")
    for name, took in seconds.items():
        print(
            f"  {name:17} {milliseconds(took):>9}  {took / seconds['fast, warm']:7.1f} x  {errors[name]:.0e}"
        )


def main() -> None:
    if "potentials_init" not in inspect.signature(ot.emd).parameters:
        print(f"POT {ot.__version__} is too old for the races with its warm start and sparse solver.")
    race(City(100, 10), 50)
    race(City(1000, 30), 10)
    race(City(10_000, 100), 3)


if __name__ == "__main__":
    main()
