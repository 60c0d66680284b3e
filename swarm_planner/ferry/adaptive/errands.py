"""The best few stops for one UAV, and where to hover after them: a beam search."""

import math

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import allocating_entry, inner
from swarm_planner.ferry.adaptive.ground import Ground, best_share, ending, leg, loss, next_home
from swarm_planner.ferry.adaptive.prices import Prices
from swarm_planner.ferry.adaptive.stops import Nodes, Stops, list_stops, worth

_WIDTH = 5  # routes kept at each depth
_X, _Y, _TIME, _VALUE, _SCORE = range(5)  # of a route so far; its score counts the way to a post too


@allocating_entry
def choose(
    uav: int, nodes: Nodes, routes: Ints, forced: int, ground: Ground, prices: Prices
) -> tuple[Ints, int, int]:
    """The nodes that one UAV should call on in order, and the row of `ground.spots` to go to afterwards.

    The third answer is a UAV to swap posts with instead, if that is better still, or else -1.
    `routes` is everyone's, (N, depth). This one begins with the node `forced`, unless that is -1.
    """
    stops, first, most = list_stops(uav, nodes, routes, forced, prices), min(forced, 0), routes.shape[1]
    start, carried = nodes.places[nodes.users + uav], nodes.news[nodes.users + uav]
    count, sources = len(stops.nodes), len(carried)
    best = best_share(ground)
    homes = np.empty(count, np.int64)
    for stop in range(count):
        homes[stop] = next_home(ground, best, prices, stops.places[stop, 0], stops.places[stop, 1])
    home = next_home(ground, best, prices, start[0], start[1])
    record = -1e30 if first >= 0 else ending(ground, best, prices, start[0], start[1], home)
    partner, surplus = _best_swap(uav, nodes, ground, best, prices)
    swapping = record + surplus
    answer, length = np.empty(most, np.int64), 0

    # Two layers of the beam take turns.
    states, paths = np.zeros((2, _WIDTH, 5)), np.zeros((2, _WIDTH, most), np.int64)
    news, parents = np.empty((2, _WIDTH, sources), np.int32), np.empty(_WIDTH, np.int64)
    merged = np.empty(sources, np.int32)
    states[0, 0, _X], states[0, 0, _Y], alive = start[0], start[1], 1
    _merge(news[0, 0], carried, carried)
    for depth in range(min(most, count)):
        old, new, kept, worst = depth % 2, 1 - depth % 2, 0, 0
        for parent in range(alive):
            state, held = states[old, parent], news[old, parent]
            learnt = worth(held, carried, prices)
            for stop in range(count):
                barred = depth == 0 and first >= 0 and stop != first
                for earlier in range(depth):
                    barred |= paths[old, parent, earlier] == stop
                if barred:
                    continue
                x, y, time = _meeting(state, stops, stop, prices)
                _merge(merged, held, stops.news[stop])
                gain = stops.pickups[stop] + stops.weights[stop] * worth(held, stops.promised[stop], prices)
                gain += prices.carrying * (worth(merged, carried, prices) - learnt)
                cost = leg(ground, best, prices, state[_X], state[_Y], x, y)
                cost += prices.pause * loss(ground, best, x, y)
                value = state[_VALUE] + prices.per_age * gain / (1 + time / prices.patience) - cost
                score = value + ending(ground, best, prices, x, y, homes[stop])
                slot = kept if kept < _WIDTH else worst
                for rival in range(kept):  # of two routes to one stop, only the better goes on
                    if paths[new, rival, depth] == stop:
                        slot = rival
                if slot < kept and score <= states[new, slot, _SCORE]:
                    continue
                kept, child = max(kept, slot + 1), states[new, slot]
                child[_X], child[_Y], child[_TIME], child[_VALUE], child[_SCORE] = x, y, time, value, score
                parents[slot], paths[new, slot, depth] = parent, stop
                for rival in range(kept):
                    if states[new, rival, _SCORE] < states[new, worst, _SCORE]:
                        worst = rival
        for slot in range(kept):
            stop = paths[new, slot, depth]
            for earlier in range(depth):
                paths[new, slot, earlier] = paths[old, parents[slot], earlier]
            _merge(news[new, slot], news[old, parents[slot]], stops.news[stop])
            if states[new, slot, _SCORE] > record + 1e-9:
                record, length, home = states[new, slot, _SCORE], depth + 1, homes[stop]
                for earlier in range(length):
                    answer[earlier] = stops.nodes[paths[new, slot, earlier]]
        alive = kept
    return answer[:length], home, partner if swapping > record else -1


@inner
def _best_swap(uav: int, nodes: Nodes, ground: Ground, best: float, prices: Prices) -> tuple[int, float]:
    """The UAV that it pays most to swap posts with, and by how much. Each covers for the other half way."""
    partner, surplus, me = -1, 0.0, nodes.users + uav
    x, y = nodes.places[me, 0], nodes.places[me, 1]
    for other in range(len(nodes.settled) if nodes.settled[uav] else 0):
        node = nodes.users + other
        if nodes.settled[other] and nodes.groups[node] != nodes.groups[me]:
            u, v = nodes.places[node, 0], nodes.places[node, 1]
            gain = worth(nodes.news[me], nodes.news[node], prices) + worth(
                nodes.news[node], nodes.news[me], prices
            )
            delay = math.sqrt((u - x) ** 2 + (v - y) ** 2) / prices.speed
            value = prices.per_age * prices.swapping * gain / (1 + delay / prices.patience)
            value -= 4 * leg(ground, best, prices, x, y, (x + u) / 2, (y + v) / 2)
            if value > surplus:
                partner, surplus = other, value
    return partner, surplus


@inner
def _merge(into: Ints, one: Ints, other: Ints) -> None:
    for source in range(len(into)):
        into[source] = max(one[source], other[source])


@inner
def _meeting(state: Floats, stops: Stops, stop: int, prices: Prices) -> tuple[float, float, float]:
    """Where the UAV comes within reach of a moving stop, and when it can fly on."""
    x, y = stops.places[stop, 0] - state[_X], stops.places[stop, 1] - state[_Y]
    time = state[_TIME] + math.sqrt(x * x + y * y) / prices.speed
    x, y = x + time * stops.velocities[stop, 0], y + time * stops.velocities[stop, 1]
    way = math.sqrt(x * x + y * y)
    flown = max(way - prices.touch, 0.0)
    part = flown / max(way, 1e-9)
    return state[_X] + part * x, state[_Y] + part * y, state[_TIME] + flown / prices.speed + prices.pause
