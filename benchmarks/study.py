"""Time and memory of `swarm-planner simulate`: a paper-sized run, its growth, a city, and the ONE's pace.

    python -m benchmarks.study [paper] [growth] [city] [one]

`one` needs SWARM_PLANNER_REFERENCE_DATA, and a compiled copy of the ONE in SWARM_PLANNER_THE_ONE.
"""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarm_planner.configure import load_settings
from swarm_planner.dtn.network import Network, warm_up
from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate

CITY = ("mobility.users=10000", "fleet.size=100")
ONE_PATIENCE = 250  # times our own time, after which the ONE is stopped: it can take many minutes
# A child's peak memory starts at its parent's size, so a small process stands in between.
_METER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)
sys.exit(status)
"""


class Cost(NamedTuple):
    seconds: float  # of CPU
    megabytes: float  # resident at the peak


def cost_of(command: list[str], folder: str | None = None, success: tuple[int, ...] = (0,)) -> Cost:
    done = subprocess.run([sys.executable, "-c", _METER, *command], cwd=folder, stdout=subprocess.PIPE)
    if done.returncode not in success:
        sys.exit(f"This failed: {' '.join(command)}")
    return Cost(*map(float, done.stdout.split()))


def run(*settings: str) -> Cost:
    """The whole command, from Python's start to the last file."""
    with tempfile.TemporaryDirectory() as out:
        changes = [f"--set={setting}" for setting in settings]
        return cost_of([sys.executable, "-m", "swarm_planner", "simulate", "--out", out, *changes])


def show(label: str, cost: Cost, remark: str = "") -> None:
    print(f"{label:<44}{cost.seconds:7.1f} s {cost.megabytes:6.0f} MB  {remark}".rstrip(), flush=True)


def paper() -> None:
    for model in ("random-waypoint", "smooth", "slaw"):
        show(f"Paper-sized run, {model}", run(f"mobility.model={model}"))


def growth() -> None:
    """Leaves out the cost of starting, which would flatter the ratios."""
    start, base, side = run("duration=100"), run(), 8000 * 10**0.5
    show("Starting", start)
    show("Paper-sized run", base)
    wider = ("mobility.users=1000", f"area=[0,0,{side},{side}]")
    cases = {
        "10 x the duration": ("duration=432000",),
        "10 x the users and area": wider,
        "10 x the users, area and UAVs": (*wider, "fleet.size=100"),
    }
    for label, settings in cases.items():
        cost = run(*settings)
        slower, larger = np.subtract(cost, start) / np.subtract(base, start)
        show(label, cost, f"{slower:.1f} x the time, {larger:.1f} x the memory")


def city() -> None:
    cost = run(*CITY, "duration=3600")
    show("An hour of 10,000 users and 100 UAVs", cost, f"{3600 / cost.seconds:.0f} x real time")
    trace, settings = load_scenario(None, load_settings(overrides=[*CITY, "duration=100"]))
    simulate(trace, settings, playback=False)
    tracemalloc.start()
    simulate(trace, settings, playback=False)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"Its first 100 s allocate {peak / 1e6:.0f} MB: {peak / 10_000**2:.2f} bytes for each pair of users"
    )


def one() -> None:
    home, data = os.environ.get("SWARM_PLANNER_THE_ONE"), os.environ.get("SWARM_PLANNER_REFERENCE_DATA")
    if not (home and data):
        print("Against the ONE: skipped. Set SWARM_PLANNER_THE_ONE and SWARM_PLANNER_REFERENCE_DATA.")
        return
    for case in sorted(Path(data, "one").iterdir()):
        reading, running = in_our_engine(case)
        patience, began = ONE_PATIENCE * (reading + running), time.monotonic()
        theirs = in_the_one(Path(home).resolve(), case, patience)
        stopped = "stopped unfinished; " if time.monotonic() - began >= patience else ""
        ratios = f"{theirs.seconds / running:.0f} x, or {theirs.seconds / (reading + running):.0f} x"
        show(f"The ONE, {case.name}", theirs, f"{stopped}ours {running:.2f} s: {ratios} with our reading")


def in_the_one(home: Path, case: Path, patience: float) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("settings.txt", "messages.txt"):
            shutil.copy(case / name, folder)
        Path(folder, "movement.one").write_bytes(gzip.decompress((case / "movement.one.gz").read_bytes()))
        classes = f"{home}/target:{home}/lib/*"
        java = ["java", "-Xmx1g", "-cp", classes, "core.DTNSim", "-b", "1", "settings.txt"]
        return cost_of(["timeout", f"{patience:.1f}", *java], folder, success=(0, 124))


def in_our_engine(case: Path) -> tuple[float, float]:
    """CPU seconds to read the case, and to run it."""
    theirs = dict(line.split(" = ") for line in (case / "settings.txt").read_text().splitlines())
    rate, buffer, minutes = (
        int(float(theirs[key].replace("k", "e3").replace("M", "e6")))
        for key in ("wifi.transmitSpeed", "Group.bufferSize", "Group.msgTtl")
    )
    settings = DtnSettings(rate=rate, buffer=buffer, ttl=60 * minutes)
    warm_up(settings)
    began = time.process_time()
    movement = np.loadtxt(case / "movement.one.gz", skiprows=1).reshape(-1, int(theirs["Group.nrofHosts"]), 4)
    messages = np.loadtxt(case / "messages.txt", usecols=(0, 3, 4, 5), dtype=int)
    read = time.process_time()
    network = Network(settings, seed=0)
    for message in messages.tolist():
        network.send(*message)
    network.advance(movement[:, 0, 0], movement[..., 2:])
    network.deliveries()
    return read - began, time.process_time() - read


PARTS = {"paper": paper, "growth": growth, "city": city, "one": one}


def main(names: list[str] | None = None) -> None:
    if unknown := set(names or ()) - PARTS.keys():
        sys.exit(f"There is no part {min(unknown)!r}. Choose from {', '.join(PARTS)}.")
    run("duration=100")  # fills the cache of compiled code
    for name in names or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
