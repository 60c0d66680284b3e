"""The association of users with clusters, as optimal transport under capacity (the paper's eq. 3)."""

import importlib
import os
from dataclasses import dataclass
from types import ModuleType
from typing import Protocol

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.crowd import Crowd
from swarm_planner.errors import RunError

ROUNDING = 1e-9  # users; a smaller part of a plan is the solver's rounding error


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Who serves whom: one entry for each real pair. What is missing of a user is the virtual UAV's."""

    users: Ints  # (P,) rows of the users
    clusters: Ints  # (P,) rows of the centroids, in rising order
    parts: Floats  # (P,) how much of that user, in (0, 1]
    costs: Floats  # (P,) the cost of that pair for a whole user

    @property
    def total_cost(self) -> float:
        return float(self.parts @ self.costs)


class Transport(Protocol):
    """An exact solver. One belongs to one tracker, so it may keep state between calls."""

    def solve(self, crowd: Crowd, centroids: Floats, cost: Cost, capacity: float) -> Plan:
        """The cheapest plan that serves min(M, K * capacity) users, at most `capacity` to a cluster.

        `centroids` is (K, 2), in metres, and not empty.
        """
        ...


class PotTransport:
    """POT's network simplex on the dense matrix of users by clusters."""

    def __init__(self) -> None:
        self._emd = _import_pot().emd

    def solve(self, crowd: Crowd, centroids: Floats, cost: Cost, capacity: float) -> Plan:
        users = crowd.points
        count, clusters = len(users), len(centroids)
        capacity = min(capacity, count)  # more changes nothing and costs precision
        spare = capacity * clusters - count
        # The last row is the virtual user and the last column the virtual UAV. One of them has no mass.
        costs = np.zeros((count + 1, clusters + 1))
        costs[:-1, :-1] = cost.between(users, centroids)
        supply = np.append(np.ones(count), max(spare, 0.0))
        demand = np.append(np.full(clusters, capacity), max(-spare, 0.0))
        # POT's tolerances assume a total mass of one.
        mass = supply.sum()
        flow, log = self._emd(
            supply / mass,
            demand / mass,
            costs,
            numItermax=2**31 - 1,
            log=True,
            center_dual=False,
            check_marginals=False,
        )
        if log["warning"] is not None:
            raise RunError(f"POT found no transport plan for {count} users: {log['warning']}")
        parts = flow[:-1, :-1] * mass
        columns, rows = np.nonzero(ROUNDING * min(capacity, 1.0) < parts.T)
        return Plan(users=rows, clusters=columns, parts=parts[rows, columns], costs=costs[rows, columns])


def _import_pot() -> ModuleType:
    """Import POT without the deep-learning libraries that it would load if they are installed."""
    switches = [f"POT_BACKEND_DISABLE_{name}" for name in ("PYTORCH", "JAX", "CUPY", "TENSORFLOW")]
    ours = [switch for switch in switches if switch not in os.environ]
    os.environ.update(dict.fromkeys(ours, "1"))
    try:
        return importlib.import_module("ot")
    finally:
        for switch in ours:
            os.environ.pop(switch, None)
