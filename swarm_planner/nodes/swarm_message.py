"""The `swarm` topic: one point for each drone of a bridge process."""

import time
from collections.abc import Sequence

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.clouds import cloud_message
from swarm_planner.nodes.messages import stamp_of
from swarm_planner.wire import BadMessage, read_cloud, require_sane, whole_numbers

CLOCK_TOLERANCE = 0.25  # s by which a sender's clock may be ahead of ours

_MOTION = ("x", "y", "z", "vx", "vy", "vz", "target_x", "target_y")


def swarm_message(swarm: SwarmState, rows: Sequence[int]) -> PointCloud2:
    own = np.array(rows)
    motion = np.hstack([swarm.positions, swarm.velocities, swarm.targets])[own]
    ages = np.maximum(time.monotonic() - swarm.measured[own], 0)
    rest = {"drone": own, "state": swarm.states[own], "voltage": swarm.voltages[own], "age": ages}
    rest["on_call"] = swarm.on_call[own]
    return cloud_message(dict(zip(_MOTION, motion.T, strict=True)) | rest, time.time())


def read_swarm(cloud: PointCloud2, fleet_size: int) -> SwarmState:
    """A report on the whole fleet, in which the drones that the cloud leaves out were never reported."""
    columns = read_cloud(cloud, (*_MOTION, "drone", "state", "voltage", "age"), ("on_call",))
    motion = require_sane(np.column_stack([columns[name] for name in _MOTION]))
    rows = whole_numbers(columns["drone"], 0, fleet_size, "drone")
    if len(np.unique(rows)) < len(rows):
        raise BadMessage("it lists a drone twice")
    delay = time.time() - stamp_of(cloud.header)
    if delay < -CLOCK_TOLERANCE or not (columns["age"] >= 0).all():
        raise BadMessage("it comes from the future; synchronise the computers' clocks")
    sent = time.monotonic() - max(delay, 0)
    report = SwarmState.at(np.zeros((fleet_size, 3)))
    report.positions[rows], report.velocities[rows], report.targets[rows] = np.split(motion, [3, 6], axis=1)
    report.states[rows] = whole_numbers(columns["state"], 0, len(State), "state")
    report.voltages[rows] = np.nan_to_num(columns["voltage"])
    report.measured[rows] = sent - columns["age"]
    report.reported[rows] = sent
    report.on_call[rows] = columns.get("on_call", 0) == 1
    return report
