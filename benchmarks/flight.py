"""How punctually 16 virtual drones are commanded through cflib and ROS, with every node running.

Each go_to is timed as it leaves cflib. Arguments are settings, such as `view.enabled=false`.
"""

import dataclasses
import json
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

SETTINGS = ["fleet.size=16", "flight.arena=[-3,-3,3,3]", "duration=1200", "virtual.port=19950"]
TARGET = 0.99  # of commands, within 1.5 periods of the one before


def tapped_bridge(log: Path, arguments: list[str]) -> None:
    """The bridge as it is, but noting the time and the drone of each go_to."""
    from cflib.crazyflie.high_level_commander import HighLevelCommander as Commander
    from cflib.crtp.crtpstack import CRTPPacket, CRTPPort
    from cflib.crtp.udpdriver import UdpDriver

    from swarm_planner.nodes.__main__ import run

    send, file = UdpDriver.send_packet, log.open("ab", buffering=0)
    go_to = (Commander.COMMAND_GO_TO, Commander.COMMAND_GO_TO_2)

    def send_and_note(driver: UdpDriver, packet: CRTPPacket) -> None:
        send(driver, packet)
        if packet.port == CRTPPort.SETPOINT_HL and packet.data[0] in go_to and (socket := driver.socket):
            file.write(f"{time.time()} {socket.getpeername()[1]}\n".encode())

    UdpDriver.send_packet = send_and_note
    run(arguments)


def fly(out: Path, overrides: list[str]) -> int:
    from swarm_planner.cli.launcher import launch
    from swarm_planner.configure import parse_assignment
    from swarm_planner.nodes.description import describe_demo
    from swarm_planner.nodes.setup import load_setup

    description = describe_demo(load_setup(None, None, map(parse_assignment, overrides)), None, out)
    tap = [sys.executable, "-m", "benchmarks.flight", "--tap", str(out / "commands.txt")]
    processes = [
        dataclasses.replace(each, command=tap + each.command[3:]) if each.name.startswith("bridge") else each
        for each in description.processes
    ]
    return launch(dataclasses.replace(description, processes=processes))


def cruise(out: Path) -> tuple[float, float]:
    """Unix times of the first and the last report in which every drone was flying."""
    from swarm_planner.flight.supervisor import State
    from swarm_planner.study.recording import Recording
    from swarm_planner.wire import read_cloud

    times = [
        at
        for _, at, cloud in Recording(out / "recording").messages(["swarm"])
        if (read_cloud(cloud, ["state"])["state"] == State.FLYING).all()
    ]
    if not times:
        sys.exit("The drones never all flew at once.")
    return times[0], times[-1]


def main(overrides: list[str] | None = None) -> None:
    from swarm_planner.flight.guidance import PERIOD

    with tempfile.TemporaryDirectory() as scratch:
        out, began = Path(scratch), time.monotonic()
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        if status := fly(out, SETTINGS + (overrides or [])):
            sys.exit(f"The flight failed with status {status}.")
        cores = (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before) / (time.monotonic() - began)
        (start, end), (times, drones) = cruise(out), np.loadtxt(out / "commands.txt").T
        summary = json.loads((out / "summary.json").read_text())
    during = (times >= start) & (times <= end)
    gaps = np.concatenate([np.diff(times[during & (drones == each)]) for each in np.unique(drones)]) / PERIOD
    # A long silence counts once for every command that should have filled it.
    late = np.maximum(np.rint(gaps[gaps > 1.5]) - 1, 1).sum()
    on_time = (gaps <= 1.5).sum() / ((gaps <= 1.5).sum() + late)
    print(f"\n{len(summary['drones'])} drones, {len(gaps):,} commands in {end - start:.0f} s")
    print(
        f"Within 1.5 periods  {on_time:.2%} (target {TARGET:.0%}: {'met' if on_time >= TARGET else 'MISSED'})"
    )
    print(f"Gap in periods      99th percentile {np.percentile(gaps, 99):.2f}, longest {gaps.max():.2f}")
    print(f"Closest approach    {summary['truth']['closest_approach_m']:.2f} m")
    print(f"CPU over wall       {cores:.2f} cores")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--tap"]:
        tapped_bridge(Path(sys.argv[2]), sys.argv[3:])
    main(sys.argv[1:])
