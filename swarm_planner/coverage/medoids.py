"""The medoid step (the paper's eq. 9): move each centroid to the user that serves its cluster best."""

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.costs import Cost
from swarm_planner.coverage.transport import Plan

SHORTLIST = 256  # with up to this many users, every one is a candidate for every cluster
TIE = 1e-12


def move_to_medoids(users: Floats, centroids: Floats, plan: Plan, cost: Cost, *, may_stay: bool) -> Floats:
    """New (K, 2) centroids for the clusters of `plan`.

    Ties go to the candidate nearest the old centroid. `plan` costs no more with the new centroids if the
    old ones stand on users, or if `may_stay` makes them candidates wherever they stand.
    """
    moved = centroids.copy()
    by_cluster = np.argsort(plan.clusters, kind="stable")
    bounds = np.searchsorted(plan.clusters[by_cluster], np.arange(len(centroids) + 1))
    for cluster in np.flatnonzero(np.diff(bounds)):
        entries = by_cluster[bounds[cluster] : bounds[cluster + 1]]
        members, weights = users[plan.users[entries]], plan.parts[entries] / plan.parts[entries].sum()
        candidates = _shortlist(users, members, weights, centroids[cluster])
        if may_stay:
            candidates = np.concatenate([centroids[cluster, None], candidates])
        totals = cost.between(candidates, members) @ weights
        best = candidates[totals <= totals.min() + TIE]
        moved[cluster] = best[np.argmin(_squared_distances(best, centroids[cluster]))]
    _reseed(moved, np.flatnonzero(np.diff(bounds) == 0), users, plan)
    return moved


def _shortlist(users: Floats, members: Floats, weights: Floats, centroid: Floats) -> Floats:
    """Users near the old centroid, users near the members' mean, and an even sample of the members."""
    if len(users) <= SHORTLIST:
        return users
    few = SHORTLIST // 4
    near = [
        users[np.argpartition(_squared_distances(users, place), few)[:few]]
        for place in (centroid, weights @ members)
    ]
    return np.concatenate([*near, members[:: len(members) // (2 * few) + 1]])


def _reseed(centroids: Floats, empty: Ints, users: Floats, plan: Plan) -> None:
    """Put clusters that serve nobody on the dearest users. The plan does not use them, so it is free."""
    if len(empty) == 0:
        return
    paid = np.bincount(plan.users, plan.parts * plan.costs, minlength=len(users))
    for cluster, user in zip(empty, np.argsort(-paid, kind="stable"), strict=False):
        if paid[user] > 0:
            centroids[cluster] = users[user]


def _squared_distances(points: Floats, place: Floats) -> Floats:
    return (points[:, 0] - place[0]) ** 2 + (points[:, 1] - place[1]) ** 2
