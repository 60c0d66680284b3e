"""How soon the default demo is in the air, how much it flies, and what it costs in CPU."""

import csv
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        out, began = Path(scratch), time.monotonic()
        command = [sys.executable, "-m", "swarm_planner", "demo", "--out", scratch, *sys.argv[1:]]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
            assert demo.stdout is not None
            times = {line: time.monotonic() - began for line in demo.stdout}
        wall = time.monotonic() - began
        if demo.returncode:
            sys.exit(f"The demo failed with status {demo.returncode}.")
        summary = json.loads((out / "summary.json").read_text())
        with (out / "flight.csv").open() as file:
            stamps = [float(row["t"]) for row in csv.DictReader(file) if row["drone"] == summary["drones"][0]]
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"Taking off after  {min(at for line, at in times.items() if 'taking_off' in line):.1f} s")
    print(f"Full rounds       {summary['rounds']}")
    print(f"Closest approach  {summary['truth']['closest_approach_m']:.2f} m")
    print(f"flight.csv        {len(stamps) / (stamps[-1] - stamps[0]):.1f} Hz")
    print(f"CPU over wall     {(usage.ru_utime + usage.ru_stime) / wall:.2f} cores, over {wall:.0f} s")


if __name__ == "__main__":
    main()
