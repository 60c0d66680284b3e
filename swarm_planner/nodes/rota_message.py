"""The `relief` topic: a point at each drone's pad."""

import time

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.ferry.energy.crew import NOBODY, Duty
from swarm_planner.flight.rota import Rota
from swarm_planner.nodes.clouds import ground_message
from swarm_planner.wire import BadMessage, read_cloud, require_sane, whole_numbers


def rota_message(rota: Rota) -> PointCloud2:
    columns = {
        "charge": rota.charge,
        "duty": rota.duties,
        "relieved": rota.relieved,
        "relieved_at": rota.relieved_at,
    }
    return ground_message(rota.pads, columns, time.time())


def read_rota(cloud: PointCloud2, fleet_size: int) -> Rota:
    columns = read_cloud(cloud, ("x", "y", "charge", "duty", "relieved", "relieved_at"))
    if len(columns["x"]) != fleet_size:
        raise BadMessage(f"it must hold a point for each of the {fleet_size} drones")
    if not np.isfinite(columns["relieved_at"]).all():
        raise BadMessage("its field 'relieved_at' holds NaN or infinity")
    return Rota(
        pads=require_sane(np.column_stack([columns["x"], columns["y"]])),
        charge=columns["charge"].clip(0, 1),
        duties=whole_numbers(columns["duty"], 0, len(Duty), "duty"),
        relieved=whole_numbers(columns["relieved"], NOBODY, fleet_size, "relieved"),
        relieved_at=columns["relieved_at"],
    )
