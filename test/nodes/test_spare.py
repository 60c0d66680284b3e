"""config/spare.yaml, across real processes, DDS and cflib."""

import os
import signal

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.flight.supervisor import State
from swarm_planner.nodes.rota_message import read_rota
from swarm_planner.nodes.swarm_message import read_swarm
from swarm_planner.resources import config_file
from swarm_planner.study.replay.folder import open_run

# Only the voltage tells of either. The sag must not send its drone home.
FAULTS = (
    "virtual.faults=[{kind: battery_sag, drone: cf1, at: 8, duration: 2, volts: 0.7},"
    " {kind: low_battery, drone: cf2, at: 8.5, charge: 0.35}]"
)


def test_a_spare_takes_over_from_a_tired_drone_and_the_operator_has_the_last_word(
    start_demo, probe, eventually
):
    reports, rotas = probe.listen(PointCloud2, "swarm"), probe.listen(PointCloud2, "relief")
    demo = start_demo(
        "--config", str(config_file("spare.yaml")), "--set=search.enabled=true", "--set", FAULTS
    )

    def swarm():
        return read_swarm(reports[-1], 5)

    def wait_for(state, rows):
        eventually(lambda: reports and (swarm().states[rows] == state).all(), f"{rows} {state}")

    wait_for(State.FLYING, [0, 1, 2, 3])
    demo.type("hold")
    wait_for(State.HOLDING, [0, 1, 2, 3])
    demo.type("resume")
    wait_for(State.FLYING, [0, 1, 2, 3, 4])
    wait_for(State.LANDING, [1])
    assert swarm().on_call.all()
    demo.type("land cf2")
    eventually(lambda: not swarm().on_call.any(), "the drones to be taken off call")
    rota = read_rota(rotas[-1], 5)
    # The demo is ending, so this bridge is not started again in the usual way.
    os.kill(demo.pid_of("bridge"), signal.SIGKILL)
    demo.interrupt()

    assert demo.wait() == 1, demo.output
    assert rota.relieved.tolist() == [-1, -1, -1, -1, 1]
    assert rota.duties[[0, 2, 3, 4]].tolist() == [Duty.ON_POST] * 4
    truth, summary = demo.json("truth.json"), demo.json("summary.json")
    assert (truth["contacts"], truth["falls"]) == (0, 0)
    kinds = [event["kind"] for event in truth["events"] if event["kind"] != "fault"]
    assert kinds == ["takeoff"] * 5 + ["landing"] * 5
    last = [row for row in demo.rows("flight.csv") if row["drone"] == "cf2"][-1]
    assert np.linalg.norm([float(last["x"]), float(last["y"])] - rota.pads[1]) < 0.1
    assert summary["hand_overs"] == 1
    assert 0.15 < summary["lowest_charge"] < 0.35
    duties = dict.fromkeys(row["duty"] for row in demo.rows("batteries.csv") if row["uav"] == "1")
    assert list(duties)[-3:] == ["on-post", "homebound", "landing"]
    reel = open_run(demo.out).reel
    early = reel.frame(reel.opening + 3 * reel.pace)
    assert np.allclose(early.depots, 1000 * rota.pads)
    assert early.charge.min() > 0.9
    assert 0 < early.known.mean() < summary["found"]
    assert "Traceback" not in demo.output
