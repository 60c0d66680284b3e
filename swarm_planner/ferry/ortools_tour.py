"""A tour by OR-Tools' routing solver."""

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from swarm_planner.arrays import Floats, Ints
from swarm_planner.errors import RunError

RESOLUTION = 1e6  # OR-Tools takes whole numbers: the longest distance becomes this
SOLUTIONS_PER_CLUSTER = 5
MOST_SOLUTIONS = 300


def ortools_tour(distances: Floats) -> Ints:
    """A short closed tour, (K,), for symmetric (K, K) `distances`, by OR-Tools' guided local search.

    The search is limited by a count of solutions and not by time, so it gives the same tour every run.
    """
    count = len(distances)
    if count <= 3 or distances.max() == 0:
        return np.arange(count)
    manager = pywrapcp.RoutingIndexManager(count, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    # One more on every edge changes no ranking, and leaves the search no free edge that it cannot penalise.
    whole = np.rint(distances / distances.max() * RESOLUTION).astype(np.int64) + 1
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(whole.tolist()))
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.CHRISTOFIDES
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.guided_local_search_lambda_coefficient = 0.4  # a short search must leave a local optimum soon
    search.solution_limit = min(SOLUTIONS_PER_CLUSTER * count, max(MOST_SOLUTIONS, count))
    solution = model.SolveWithParameters(search)
    if solution is None:
        raise RunError(f"OR-Tools found no tour of {count} clusters (status {model.status()})")
    stops = [model.Start(0)]
    while len(stops) < count:
        stops.append(solution.Value(model.NextVar(stops[-1])))
    return np.array([manager.IndexToNode(stop) for stop in stops], dtype=np.int64)
