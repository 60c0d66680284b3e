"""The groups that a UAV could call on, and what their news is worth."""

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.compiled import allocating_entry, inner
from swarm_planner.ferry.adaptive.prices import Prices

_SHORTLIST = 16
_OLDEST = 30_000  # ticks; older news counts as this old, so that its square fits 32 bits


class Nodes(NamedTuple):
    """The M users and then the N UAVs."""

    users: int
    places: Floats  # (nodes, 2) m
    velocities: Floats  # (nodes, 2) m/s
    groups: Ints  # (nodes,) the lowest node that each is connected to
    news: Ints  # (nodes, K) ticks
    waits: Floats  # (nodes,) s since its group had a UAV in it
    open: Bools  # (nodes,) may be flown to
    settled: Bools  # (N,) the UAV is at a post that it holds, with no errand


class Stops(NamedTuple):
    nodes: Ints  # (G,) the member of each group to fly to
    places: Floats  # (G, 2) m
    velocities: Floats  # (G, 2) m/s
    news: Ints  # (G, K) ticks
    promised: Ints  # (G, K) the same, once the other UAVs have made their calls
    weights: Floats  # (G,) how much it matters that the group has news
    pickups: Floats  # (G,) s², the worth of collecting what it has written


@inner
def worth(newer: Ints, older: Ints, prices: Prices) -> float:
    """The worth of (K,) `newer` news to a holder of `older`, s². A lead of t counts t (t + lasting) / 2."""
    leads = squares = 0
    for source in range(len(newer)):
        lead = np.int32(min(max(np.int32(newer[source] - older[source]), np.int32(0)), np.int32(_OLDEST)))
        leads += int(lead)
        squares += int(np.int32(lead * lead))
    return prices.tick * (prices.tick * squares + prices.lasting * leads) / (2 * len(newer))


@allocating_entry
def list_stops(uav: int, nodes: Nodes, routes: Ints, forced: int, prices: Prices) -> Stops:
    """The most promising stops for one UAV, given everyone's (N, depth) `routes`. `forced` comes first."""
    count, users, groups, news = len(nodes.groups), nodes.users, nodes.groups, nodes.news
    me = users + uav
    nearest, gaps = np.full(count, -1), np.full(count, 1e30)
    weights, pickups, callers = np.zeros(count), np.zeros(count), np.arange(count)
    for node in range(count):
        group, wait = groups[node], nodes.waits[node]
        if node < users:
            weights[group] += 1 / users
            pickups[group] += prices.collecting * wait * (wait + prices.lasting) / (2 * users)
        else:
            weights[group] += prices.relaying
        x, y = nodes.places[node, 0] - nodes.places[me, 0], nodes.places[node, 1] - nodes.places[me, 1]
        if x * x + y * y < gaps[group] and group != groups[me] and nodes.open[node]:
            nearest[group], gaps[group] = node, x * x + y * y
    for other in range(len(routes)):
        for place in range(routes.shape[1]):
            if other != uav and routes[other, place] >= 0:
                group = groups[routes[other, place]]
                callers[group], pickups[group] = users + other, 0.0

    chosen, merits, kept = np.empty(_SHORTLIST + 1, np.int64), np.empty(_SHORTLIST + 1), 0
    for group in range(count):
        if forced >= 0 and group == groups[forced]:
            nearest[group], merit = forced, 1e30
        elif nearest[group] >= 0:
            merit = pickups[group] + weights[group] * worth(news[me], news[group], prices)
            merit += prices.relaying * worth(news[group], news[me], prices)
            merit /= (math.sqrt(gaps[group]) + prices.nearby) ** 2
        else:
            continue
        place = kept
        while place > 0 and merits[place - 1] < merit:
            chosen[place], merits[place] = chosen[place - 1], merits[place - 1]
            place -= 1
        chosen[place], merits[place], kept = group, merit, min(kept + 1, _SHORTLIST)

    shape = (kept, news.shape[1])
    stops = Stops(
        np.empty(kept, np.int64),
        np.empty((kept, 2)),
        np.empty((kept, 2)),
        np.empty(shape, np.int32),
        np.empty(shape, np.int32),
        np.empty(kept),
        np.empty(kept),
    )
    for stop in range(kept):
        group = chosen[stop]
        node = stops.nodes[stop] = nearest[group]
        stops.weights[stop], stops.pickups[stop] = weights[group], pickups[group]
        for axis in range(2):
            stops.places[stop, axis] = nodes.places[node, axis]
            stops.velocities[stop, axis] = nodes.velocities[node, axis]
        for source in range(shape[1]):
            stops.news[stop, source] = news[group, source]
            stops.promised[stop, source] = max(news[group, source], news[callers[group], source])
    return stops
