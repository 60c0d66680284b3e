import numpy as np
import pytest

from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm


def replay(folder, kind):
    """A reference flight, and a virtual drone's answer to the same setpoints."""
    reference = np.genfromtxt(
        folder / "crazyflie" / f"{kind}-step.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )
    swarm = VirtualSwarm([[reference["x"][0], 0]], VirtualSettings(noise=0))
    drone = swarm.drones[0]
    drone.takeoff(1, 2)
    swarm.advance(3.5 if kind == "position" else 20)
    send = drone.position_setpoint if kind == "position" else drone.velocity_setpoint
    ours = reference.copy()
    for row, step in zip(ours, np.diff(ours["t"], append=ours["t"][-1]), strict=True):
        row["x"], row["y"], row["z"] = swarm.positions[0]
        row["vx"] = swarm.velocities[0, 0]
        send(row["sp_x"], row["sp_y"], row["sp_z"])
        swarm.advance(step)
    return reference, ours


def rise_time(rows, column):
    """Seconds from 10% to 90% of the step."""
    goal = rows["sp_" + column[-1]][0]
    share = (rows[column] - rows[column][0]) / (goal - rows[column][0])
    assert share.max() > 0.9
    return rows["t"][np.argmax(share > 0.9)] - rows["t"][np.argmax(share > 0.1)]


def braking_distance(rows, column):
    return rows[column].max() - rows[column][0]


@pytest.mark.parametrize(
    ("kind", "phase", "measure", "column"),
    [
        ("velocity", "vel_0.5", rise_time, "vx"),
        ("velocity", "vel_1.0", rise_time, "vx"),
        ("velocity", "vel_brake_0.5", braking_distance, "x"),
        ("velocity", "vel_brake_1.0", braking_distance, "x"),
        ("position", "pos_x_1m", rise_time, "x"),
        ("position", "pos_x_0.2m", rise_time, "x"),
        ("position", "pos_z_0.5m", rise_time, "z"),
    ],
)
def test_step_responses_are_within_a_quarter_of_the_firmwares(reference_data, kind, phase, measure, column):
    reference, ours = (measure(rows[rows["phase"] == phase], column) for rows in replay(reference_data, kind))
    print(f"{phase} {measure.__name__}: firmware {reference:.3f}, virtual {ours:.3f}")
    assert ours == pytest.approx(reference, rel=0.25)
