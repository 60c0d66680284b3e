"""The far end of a `PlannerProcess`."""

import contextlib
import dataclasses
import os
import sys
import threading
import time
from multiprocessing.connection import Connection

import numpy as np

from swarm_planner.area import Area
from swarm_planner.configure import change
from swarm_planner.errors import InputError
from swarm_planner.ferry.planner import Mission, Observation, Rotation, needs_centroids
from swarm_planner.ferry.registry import PLANNERS, describe_fault, make_planner
from swarm_planner.flight.dispatch import Dispatcher
from swarm_planner.flight.situation import Situation
from swarm_planner.nodes.planner_process import Fault, Plan, Ready
from swarm_planner.nodes.setup import planning_period
from swarm_planner.settings import Settings


def serve(connection: Connection) -> None:
    settings, area, drones, name = connection.recv()
    try:
        dispatcher = _prepare(change(settings, {"ferry.planner": name}), area, drones)
    except InputError as error:
        connection.send(Fault(str(error), fatal=True))
        return
    connection.send(Ready(needs_centroids(dispatcher.planner)))
    while True:
        connection.send(_plan(dispatcher, connection.recv(), name))


def _prepare(settings: Settings, area: Area, drones: int) -> Dispatcher:
    epoch = settings.scale.to_mission_time(planning_period(settings))
    mission = dataclasses.replace(settings.mission(area), epoch=epoch, real_time=True)
    # A user's own planner may keep files or count its calls, so only ours are tried beforehand.
    if settings.ferry.planner in PLANNERS:
        _rehearse(mission, settings.fleet.size)
    return Dispatcher(
        make_planner(mission),
        settings.scale,
        settings.flight,
        drones=drones,
        dtn_range=settings.dtn.range,
        speed=settings.fleet.speed,
    )


def _rehearse(mission: Mission, count: int) -> None:
    """Take a spare planner through a rotation, so that its code is compiled before it flies."""
    planner = make_planner(mission)
    users = np.random.default_rng(0).uniform(mission.area.low, mission.area.high, (5 * count, 2))
    uavs = users[:count]
    for step in range(3):
        observation = Observation(
            time=step * mission.ferry.rotation_interval,
            users=users,
            user_ids=np.arange(len(users)),
            uavs=uavs.copy(),
            uav_ids=np.arange(count),
            centroids=users[:count].copy(),
        )
        uavs = planner.plan(observation)


def _plan(dispatcher: Dispatcher, situation: Situation, name: str) -> Plan | Fault:
    try:
        goals = dispatcher.goals(situation)
        rotation = getattr(dispatcher.planner, "rotation", None)
    except (Exception, SystemExit) as error:
        return Fault(f"The planner {name} failed: {describe_fault(name, error)}.")
    return Plan(situation.ids.tolist(), goals, rotation if isinstance(rotation, Rotation) else None)


def _end_with(parent: int) -> None:
    """A planner that hangs would never notice that the scheduler has gone."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    with contextlib.suppress(EOFError, ConnectionError):
        serve(Connection(int(sys.argv[1])))
