"""An upper bound on the coverage that any placement of the UAVs could give at one instant."""

import numpy as np
from ortools.linear_solver import pywraplp
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Bools, Floats


def coverable_sets(users: Floats, cell_range: float) -> Bools:
    """(C, M) every largest set of the (M, 2) `users` that fits in one cell.

    A cell can be slid, losing nobody, until two users are on its edge or one is at its centre.
    """
    gaps = cdist(users, users)
    a, b = np.nonzero((gaps > 0) & (gaps <= 2 * cell_range))
    sideways = (users[b] - users[a])[:, ::-1] * [1, -1] / gaps[a, b, None]
    centres = (users[a] + users[b]) / 2 + sideways * np.sqrt(cell_range**2 - gaps[a, b, None] ** 2 / 4)
    sets = np.unique(cdist(np.vstack((users, centres)), users) <= cell_range * (1 + 1e-9), axis=0)
    counts = sets.astype(np.float32)
    is_within = counts @ counts.T == counts.sum(axis=1)[:, None]
    return sets[is_within.sum(axis=1) == 1]


def coverage_bound(users: Floats, uavs: int, *, cell_range: float, capacity: float) -> float:
    """The optimum of the placement's linear relaxation, in which a set may have part of a UAV."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    fleet, objective = solver.Constraint(0, uavs), solver.Objective()
    once = [solver.Constraint(0, 1) for _ in users]
    for members in coverable_sets(users, cell_range):
        placed, room = solver.NumVar(0, uavs, ""), solver.Constraint(-solver.infinity(), 0)
        fleet.SetCoefficient(placed, 1)
        room.SetCoefficient(placed, -capacity)
        for user in np.flatnonzero(members):
            served = solver.NumVar(0, 1, "")
            solver.Add(served <= placed)
            for row in (room, once[user], objective):
                row.SetCoefficient(served, 1)
    objective.SetMaximization()
    if solver.Solve() != solver.OPTIMAL:
        raise RuntimeError("OR-Tools did not solve the relaxation")
    return objective.Value() / len(users)
