"""The medoid step (the paper's eq. 9): move each centroid to the user that serves its cluster best."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.compiled import entry, inner
from swarm_planner.coverage.costs import Cost, Tariff, cost_across
from swarm_planner.coverage.crowd import TILE, Crowd, first_least, gap, least
from swarm_planner.coverage.transport import Plan

SHORTLIST = 256  # with up to this many users, every one is a candidate for every cluster
SAMPLE = 63  # members of a cluster that are candidates where there are more users
TIE = 1e-12


def move_to_medoids(crowd: Crowd, centroids: Floats, plan: Plan, cost: Cost, *, may_stay: bool) -> Floats:
    """New (K, 2) centroids for the clusters of `plan`.

    Ties go to the candidate nearest the old centroid. `plan` costs no more with the new centroids if the
    old ones stand on users, or if `may_stay` makes them candidates wherever they stand.
    """
    moved = np.array(centroids, dtype=np.float64, order="C")
    bounds = np.searchsorted(plan.clusters, np.arange(len(centroids) + 1))
    members = np.ascontiguousarray(plan.users)
    work = np.empty((3, max(SHORTLIST + 1, crowd.boxes.shape[1])))
    if _move(crowd, moved, bounds, members, plan.parts, may_stay, work, cost.tariff):
        _reseed(moved, np.flatnonzero(np.diff(bounds) == 0), crowd.points, plan)
    return moved


def _reseed(centroids: Floats, empty: Ints, users: Floats, plan: Plan) -> None:
    """Put clusters that serve nobody on the dearest users. The plan does not use them, so it is free."""
    paid = np.bincount(plan.users, plan.parts * plan.costs, minlength=len(users))
    for cluster, user in zip(empty, np.argsort(-paid, kind="stable"), strict=False):
        if paid[user] > 0:
            centroids[cluster] = users[user]


@entry
def _move(
    crowd: Crowd,
    centroids: Floats,
    bounds: Ints,
    users: Ints,
    parts: Floats,
    may_stay: bool,
    work: Floats,
    tariff: Tariff,
) -> int:
    """Move the centroids of the clusters that have members. Returns how many have none."""
    xs, ys, empty = work[0], work[1], 0
    for cluster in range(len(centroids)):
        members, weights = (
            users[bounds[cluster] : bounds[cluster + 1]],
            parts[bounds[cluster] : bounds[cluster + 1]],
        )
        if len(members) == 0:
            empty += 1
            continue
        old_x, old_y = centroids[cluster, 0], centroids[cluster, 1]
        count = _shortlist(crowd, members, old_x, old_y, work)
        if may_stay:
            xs[count], ys[count] = old_x, old_y
            count += 1
        totals, load = work[2, :count], 0.0
        for candidate in range(count):
            totals[candidate] = 0.0
        for member in range(len(members)):
            x, y, weight = crowd.points[members[member], 0], crowd.points[members[member], 1], weights[member]
            load += weight
            for candidate in range(count):
                totals[candidate] += weight * cost_across(xs[candidate] - x, ys[candidate] - y, tariff)
        good_enough, shortest = least(totals) + TIE * load, np.inf
        for candidate in range(count):
            dx, dy = xs[candidate] - old_x, ys[candidate] - old_y
            if totals[candidate] <= good_enough and dx * dx + dy * dy < shortest:
                shortest = dx * dx + dy * dy
                centroids[cluster, 0], centroids[cluster, 1] = xs[candidate], ys[candidate]
    return empty


@inner
def _shortlist(crowd: Crowd, members: Ints, old_x: float, old_y: float, work: Floats) -> int:
    """Write candidates to the first two rows of `work`, and return how many.

    They are the tiles at the old centroid and at the members' mean, and an even sample of the members.
    """
    xs, ys, count = work[0], work[1], 0
    if len(crowd.x) <= SHORTLIST:
        for user in range(len(crowd.x)):
            xs[user], ys[user] = crowd.x[user], crowd.y[user]
        return len(crowd.x)
    mean_x = mean_y = 0.0
    for member in members:
        mean_x, mean_y = mean_x + crowd.points[member, 0], mean_y + crowd.points[member, 1]
    done = -1
    for x, y in ((old_x, old_y), (mean_x / len(members), mean_y / len(members))):
        tile = _tile_of_nearest_user(crowd, x, y, work[2, : crowd.boxes.shape[1]])
        if tile != done:
            for user in range(tile * TILE, min((tile + 1) * TILE, len(crowd.x))):
                xs[count], ys[count] = crowd.x[user], crowd.y[user]
                count += 1
        done = tile
    sample = min(SAMPLE, len(members))
    for index in range(sample):
        member = members[index * len(members) // sample]
        xs[count + index], ys[count + index] = crowd.points[member, 0], crowd.points[member, 1]
    return count + sample


@inner
def _tile_of_nearest_user(crowd: Crowd, x: float, y: float, floors: Floats) -> int:
    west, east, south, north = crowd.boxes[0], crowd.boxes[1], crowd.boxes[2], crowd.boxes[3]
    for tile in range(len(floors)):
        dx, dy = gap(x, west[tile], east[tile]), gap(y, south[tile], north[tile])
        floors[tile] = dx * dx + dy * dy
    best, shortest = 0, np.inf
    while True:
        tile = first_least(floors)
        if floors[tile] >= shortest:
            return best
        floors[tile] = np.inf
        for user in range(tile * TILE, min((tile + 1) * TILE, len(crowd.x))):
            dx, dy = crowd.x[user] - x, crowd.y[user] - y
            if dx * dx + dy * dy < shortest:
                best, shortest = tile, dx * dx + dy * dy
