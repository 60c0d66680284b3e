"""The paper's fig. 8: the time of 100 epochs of tracking and rotating, by users and UAVs."""

from itertools import islice
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.city import EPOCH, City
from benchmarks.timing import timed
from swarm_planner.area import Area
from swarm_planner.coverage.tracker import ClusterTracker
from swarm_planner.ferry.planner import Observation
from swarm_planner.ferry.registry import make_planner
from swarm_planner.settings import Settings

PICTURE = Path(__file__).parents[1] / "docs" / "fig8.png"
EPOCHS = 100
USERS = (100, 300, 1000, 3000, 10_000, 30_000)
FLEETS = (4, 10, 32, 100)
PLANNERS = {"tsp": "(a) TSP", "binary": "(b) Binary jumping"}


def planning_time(city: City, name: str) -> float:
    """CPU seconds in the tracker and the planner, the cold start included, with Table I's settings."""
    settings = Settings.model_validate({"fleet": {"size": city.uavs}, "ferry": {"planner": name}})
    tracker = ClusterTracker.from_settings(settings.coverage, city.uavs)
    planner = make_planner(settings.mission(Area(0, 0, city.width, city.width)))
    uavs, total = np.full((city.uavs, 2), city.width / 2), 0.0
    for epoch, users in enumerate(islice(city.epochs(), EPOCHS)):
        tracking, clustering = timed(tracker.update, users)
        observation = Observation(
            time=epoch * EPOCH,
            users=users,
            user_ids=np.arange(city.users),
            uavs=uavs,
            uav_ids=np.arange(city.uavs),
            centroids=clustering.centroids,
        )
        planning, uavs = timed(planner.plan, observation)
        total += tracking + planning
    return total


def main() -> None:
    figure = Figure(figsize=(8, 3.4), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    print(f"CPU seconds for {EPOCHS} epochs\n{'users':17}" + "".join(f"{users:8,}" for users in USERS))
    for axes, (name, title) in zip(panels, PLANNERS.items(), strict=True):
        for uavs, marker in zip(FLEETS, "os^D", strict=True):
            seconds = [planning_time(City(users, uavs), name) for users in USERS]
            print(f"{name:7}{uavs:4} UAVs " + "".join(f"{each:8.2f}" for each in seconds))
            axes.loglog(USERS, seconds, marker=marker, markersize=4, label=f"N = {uavs}")
        axes.set(title=title, xlabel="Ground users M")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel(f"CPU time for {EPOCHS} epochs (s)")
    panels[0].legend(title="UAVs")
    figure.savefig(PICTURE, dpi=110)
    print(f"Drew {PICTURE}")


if __name__ == "__main__":
    main()
