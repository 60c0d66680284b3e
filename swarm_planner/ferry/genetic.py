"""The paper's algorithm 3: a genetic algorithm for the quadratic assignment problem."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.budget import UNLIMITED, Budget

CROSSOVER_PROBABILITY = 0.8
MUTATION_PROBABILITY = 0.4


def genetic_order(
    weights: Floats,
    distances: Floats,
    rng: np.random.Generator,
    *,
    population: int = 100,
    generations: int = 100,
    start: Ints | None = None,
    budget: Budget = UNLIMITED,
) -> Ints:
    """A (K,) permutation `p` with a low sum of `weights[i, j] * distances[p[i], p[j]]`, both (K, K).

    In each generation the better half survives and breeds the other. `start` joins the first
    generation, so the result is no worse than it.
    """
    size = len(distances)
    if size < 2:
        return np.arange(size)
    if np.array_equal(distances, distances.T):
        weights = np.triu(weights + weights.T, 1) + np.diag(np.diag(weights))  # half the terms
    tails, heads = np.nonzero(weights)
    factors = weights[tails, heads]

    def cost(orders: Ints) -> Floats:
        return (distances.take(orders[:, tails] * size + orders[:, heads]) * factors).sum(axis=1)

    orders = rng.permuted(np.tile(np.arange(size), (population, 1)), axis=1)
    if start is not None:
        orders[0] = start
    costs = cost(orders)
    born = population // 2
    survivors = population - born
    for _ in range(generations):
        if budget.used >= 1:
            break
        ranking = _rank(costs)
        orders, costs = orders[ranking], costs[ranking]
        draws = rng.random((6, born))
        # Squaring makes the better survivors the likelier parents.
        mothers, fathers = (draws[:2] ** 2 * survivors).astype(np.int64)
        fathers = np.where(draws[2] < CROSSOVER_PROBABILITY, fathers, mothers)  # or else a copy
        children = cycle_crossover(orders[mothers], orders[fathers])
        mutants = np.flatnonzero(draws[3] < MUTATION_PROBABILITY)
        here = (draws[4, mutants] * size).astype(np.int64)
        there = (here + 1 + (draws[5, mutants] * (size - 1)).astype(np.int64)) % size
        children[mutants, here], children[mutants, there] = children[mutants, there], children[mutants, here]
        orders[survivors:], costs[survivors:] = children, cost(children)
    return orders[np.argmin(costs)]


def cycle_crossover(mothers: Ints, fathers: Ints) -> Ints:
    """One child for each row of the (P, K) parents, taking their cycles in turn, the mother's first."""
    pairs, size = mothers.shape
    positions = np.arange(pairs * size)
    offsets = positions[::size, None]
    in_mother = np.empty_like(positions)
    in_mother[(mothers + offsets).ravel()] = positions
    step = in_mother[(fathers + offsets).ravel()]
    # Doubling the step finds the first position of every cycle in log K passes.
    first = positions
    for _ in range((size - 1).bit_length()):
        first = np.minimum(first, first[step])
        step = step[step]
    cycle_numbers = (first == positions).reshape(pairs, size).cumsum(axis=1).take(first)
    return np.where(cycle_numbers.reshape(pairs, size) & 1, mothers, fathers)


def _rank(costs: Floats) -> Ints:
    """Cheapest first, but repeats of a cost last: copies of one order would soon fill the population."""
    ranking = np.argsort(costs, kind="stable")
    ranked = costs[ranking]
    repeats = np.zeros(len(costs), dtype=np.bool_)
    repeats[1:] = ranked[1:] - ranked[:-1] <= 1e-12 * abs(ranked[0])
    return ranking[np.argsort(repeats, kind="stable")]
