import subprocess
import sys

FLY_AFTER_WARM_UP = """
from numba.core import event
from swarm_planner.cli.warm_up import warm_up
from swarm_planner.configure import change
from swarm_planner.settings import Settings
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate

warm_up()
with event.install_recorder("numba:compiler_lock") as loads:
    for planner in ("tsp", "binary", "adaptive"):
        changes = {"duration": 600, "fleet.size": 12, "mobility.users": 300, "ferry.planner": planner}
        simulate(*load_scenario(None, change(Settings(), changes)))
print(len(loads.buffer))
"""


def test_a_larger_run_needs_no_code_that_warm_up_left_out():
    # In a new process, where no other test has loaded anything.
    result = subprocess.run([sys.executable, "-c", FLY_AFTER_WARM_UP], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines()[-1] == "0"
