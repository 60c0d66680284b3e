"""The cluster tracker, for a fleet that changes and users who are still being found."""

from swarm_planner.arrays import Floats
from swarm_planner.coverage.tracker import Clustering, ClusterTracker
from swarm_planner.ferry.registry import count_fleets
from swarm_planner.settings import Settings

_GROWTH = 1.05  # of the known users, after which clusters are sought afresh


def make_tracker(settings: Settings) -> ClusterTracker:
    """Two alternating fleets share their clusters, each of which one UAV must be able to serve alone."""
    fleets = count_fleets(settings.ferry)
    coverage = settings.coverage.model_copy(
        update={"capacity_ratio": settings.coverage.capacity_ratio / fleets}
    )
    return ClusterTracker.from_settings(coverage, max(settings.fleet.size // fleets, 1), settings.seed)


class Clusters:
    def __init__(self, settings: Settings) -> None:
        self.posts = settings.fleet.size
        self._settings = settings
        self._tracker = make_tracker(settings)
        self._users_then = 0

    def update(self, users: Floats) -> Clustering:
        """Of the (M, 2) `users`, city m."""
        settings = self._settings
        self._tracker.resize(
            settings.coverage.clusters or max(self.posts // count_fleets(settings.ferry), 1), users
        )
        # Centroids that have settled on the first crowds found would never cross to a later one.
        afresh = settings.search.enabled and len(users) > _GROWTH * self._users_then
        self._users_then = len(users) if afresh else min(self._users_then, len(users))
        return self._tracker.update(users, afresh=afresh)
