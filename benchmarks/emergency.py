"""The time from a call of `all/emergency` until the stop has reached the last of eight flying drones.

Two bridge processes each drive cflib's radio driver, and a stand-in dongle with four drones on it.
"""

import argparse
import contextlib
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from swarm_planner.crazyflie.fleet import Drone, dump_fleet
from swarm_planner.crazyflie.virtual.dongle import Dongle, plugged_in

TARGET = 0.1  # s
RADIOS, DRONES_EACH, PACKET_RATE, LOSS = 2, 4, 400, 0.1


def main(trials: int = 10) -> None:
    os.environ |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_DOMAIN_ID": str(30 + os.getpid() % 30)}
    from swarm_planner.crazyflie.virtual.server import VirtualServer
    from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm

    places = [(radio, slot) for radio in range(RADIOS) for slot in range(DRONES_EACH)]
    fleet = tuple(
        Drone(
            f"cf{radio}{slot}", f"radio://{radio}/{80 + 10 * radio}/2M/E{slot}", (slot - 1.5, radio - 0.5, 0)
        )
        for radio, slot in places
    )
    with contextlib.ExitStack() as stack:
        server = stack.enter_context(VirtualServer(VirtualSwarm([drone.start for drone in fleet]), 0))
        file = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "fleet.yaml"
        file.write_text(dump_fleet(fleet))
        for radio in range(RADIOS):
            behind = {
                d.uri: udp for d, udp in zip(fleet, server.uris, strict=True) if d.radio == f"radio_{radio}"
            }
            command = [
                sys.executable,
                "-m",
                "benchmarks.emergency",
                "--bridge",
                json.dumps([radio, behind, str(file)]),
            ]
            bridge = stack.enter_context(subprocess.Popen(command, cwd=Path(__file__).parents[1]))
            stack.callback(bridge.send_signal, signal.SIGINT)
        delays = _stop_repeatedly(server, trials)
    print(f"{len(fleet)} drones on {RADIOS} radios at {PACKET_RATE} packets/s, {LOSS:.0%} lost each way")
    print(
        f"Last drone reached, in {trials} flights: median {statistics.median(delays) * 1000:.0f} ms,", end=" "
    )
    print(
        f"worst {max(delays) * 1000:.0f} ms, {max(delays) / TARGET:.2f} of the {TARGET * 1000:.0f} ms allowed"
    )


def _stop_repeatedly(server: Any, trials: int) -> list[float]:
    import rclpy
    from std_srvs.srv import Trigger

    context = rclpy.Context()
    rclpy.init(args=[], context=context)
    node = rclpy.create_node("operator", context=context)
    take_off, emergency = (node.create_client(Trigger, f"all/{name}") for name in ("takeoff", "emergency"))
    swarm, reached, delays = server.swarm, {}, []

    def note(index: int, stop: Callable[[], None]) -> None:
        reached.setdefault(index, time.monotonic())
        stop()

    for index, drone in enumerate(swarm.drones):
        drone.emergency_stop = partial(note, index, drone.emergency_stop)
    for trial in range(trials):
        _wait(lambda: swarm.airborne.any() or not take_off.call_async(Trigger.Request()), 0.5)
        _wait(lambda: (swarm.positions[:, 2] > 0.55).all())
        time.sleep(0.8 + trial * 0.2 / trials)  # into the hover, at each phase of the control period
        reached.clear()
        called = time.monotonic()
        emergency.call_async(Trigger.Request())
        _wait(lambda: len(reached) == len(swarm.drones))
        delays.append(max(reached.values()) - called)
        time.sleep(1.5)  # they fall, and the bridges see them locked
        with server.held():
            for drone in swarm.drones:
                drone.reboot()
    context.try_shutdown()
    return delays


def _wait(condition: Callable[[], object], period: float = 0.05) -> None:
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit("The drones did not do as they were told.")
        time.sleep(period)


def _run_bridge(radio: int, drones: dict[str, str], fleet_file: str) -> None:
    from swarm_planner.nodes.__main__ import run

    dongle = Dongle(drones, PACKET_RATE, seed=radio)
    for drone in dongle.drones.values():
        drone.loss = LOSS
    with plugged_in(*[Dongle({})] * radio, dongle):
        run(["bridge", "--ros-args", "-p", f"drones:={fleet_file}", "-p", f"radio:=radio_{radio}"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10)
    parser.add_argument("--bridge", type=json.loads, help=argparse.SUPPRESS)
    options = parser.parse_args()
    _run_bridge(*options.bridge) if options.bridge else main(options.trials)
