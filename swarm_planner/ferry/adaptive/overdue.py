"""Calls on groups that have waited too long, whatever they cost, so that nobody is starved."""

import math

import numpy as np

from swarm_planner.ferry.adaptive.rounds import Rounds, patience_for
from swarm_planner.ferry.adaptive.stops import Nodes
from swarm_planner.ferry.adaptive.temper import crossing_time, dwell_time
from swarm_planner.ferry.planner import Mission

_CROSSINGS = 20  # of the area, after which a group is overdue
_CALLERS = 0.25  # the share of the fleet that may be on such calls at once


def longest_wait(mission: Mission, groups: int, uavs: int) -> float:
    """A bound on the time between visits to any of so many static groups in the area, s."""
    call = patience_for(mission.area.diameter, mission) + dwell_time(mission)
    return _CROSSINGS * crossing_time(mission) + math.ceil(groups / math.ceil(_CALLERS * uavs)) * call


def overdue_calls(mission: Mission, nodes: Nodes, rounds: Rounds) -> list[tuple[int, int]]:
    """New pairs of a UAV and the user that it must fly to: the longest wait first, by the nearest UAV."""
    limit, calls = _CROSSINGS * crossing_time(mission), list[tuple[int, int]]()
    if nodes.waits.max() < limit:
        return calls
    waits = np.where(nodes.open, nodes.waits, 0)
    free = np.array([not progress.forced for progress in rounds.progress])
    waits[np.isin(nodes.groups, nodes.groups[rounds.routes[~free, 0]])] = 0
    for _ in range(math.ceil(_CALLERS * len(free)) - np.count_nonzero(~free)):
        user = int(np.argmax(waits))
        if waits[user] < limit:
            break
        ways = np.hypot(*(nodes.places[nodes.users :] - nodes.places[user]).T)
        uav = int(np.argmin(np.where(free, ways, np.inf)))
        calls.append((uav, user))
        free[uav], waits[nodes.groups == nodes.groups[user]] = False, 0
    return calls
