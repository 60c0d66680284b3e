"""The tracker and the planner of a run, joined as they are in flight."""

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats, Ints
from swarm_planner.errors import RunError
from swarm_planner.ferry.planner import Observation, needs_centroids
from swarm_planner.ferry.registry import describe_fault, make_planner
from swarm_planner.settings import Settings
from swarm_planner.study.clusters import Clusters
from swarm_planner.study.reports import Report


class Planning:
    """Turns reports into goals. It is given nothing else, so no planner can read the trace."""

    def __init__(self, settings: Settings, area: Area, users: int) -> None:
        self.planner = make_planner(settings.mission(area))
        self.centroids: Floats = np.empty((0, 2))  # (K, 2) m; none until a user has been reported
        self.labels: Ints = np.full(users, -1)  # (users,) each one's cluster, or -1
        self._name = settings.ferry.planner
        self._clusters = Clusters(settings) if needs_centroids(self.planner) else None

    def goals(self, time: float, report: Report, uavs: Floats, uav_ids: Ints) -> Floats:
        self.labels = np.full(len(self.labels), -1)
        if self._clusters is not None and len(report.users):
            self._clusters.posts = len(uavs)
            clustering = self._clusters.update(report.users)
            self.centroids, self.labels[report.user_ids] = clustering.centroids, clustering.labels
        # Copies, as a planner that wrote to them would move the UAVs.
        observation = Observation(
            time=time,
            users=report.users,
            user_ids=report.user_ids,
            uavs=uavs.copy(),
            uav_ids=uav_ids.copy(),
            centroids=self.centroids.copy(),
            contacts=report.contacts,
            user_ages=report.ages,
        )
        try:
            answer = self.planner.plan(observation)
        except (Exception, SystemExit) as error:
            raise self._fault(time, f"raised {describe_fault(self._name, error)}") from error
        return self._checked(time, answer, len(uavs))

    def _checked(self, time: float, answer: object, count: int) -> Floats:
        wanted = f"Return an x and a y in metres for each UAV, in shape ({count}, 2)"
        try:
            goals = np.array(answer, dtype=np.float64)
        except (TypeError, ValueError):
            raise self._fault(
                time, f"returned a {type(answer).__name__} that is no array of numbers. {wanted}"
            ) from None
        if goals.shape != (count, 2):
            what = "None" if answer is None else f"shape {goals.shape}"
            raise self._fault(time, f"returned {what}. {wanted}")
        if not np.isfinite(goals).all():
            row = int(np.argmin(np.isfinite(goals).all(axis=1)))
            raise self._fault(time, f"returned {goals[row].tolist()} in row {row}. Every goal must be finite")
        return goals

    def _fault(self, time: float, what: str) -> RunError:
        return RunError(f"At {time:g} s the planner {self._name} {what}.")
