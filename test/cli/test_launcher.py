import subprocess
import sys

LAUNCH = """
import sys
from swarm_planner.cli.launcher import launch
from swarm_planner.nodes.description import Description, Process

extra = Process("extra", ["sh", "-c", "echo >> lives; kill -9 $$"], essential=False, restarts=2)
wait = "until [ $(cat lives | wc -l) = 3 ]; do sleep 0.05; done; sleep 0.3; read word; echo $word"
sys.exit(launch(Description(".", [extra, Process("main", ["sh", "-c", wait], keyboard=True)], {}, [])))
"""


def test_an_extra_that_keeps_dying_is_given_up_and_the_rest_carry_on(tmp_path):
    command = [sys.executable, "-c", LAUNCH]
    result = subprocess.run(command, cwd=tmp_path, input="fly\n", capture_output=True, text=True, timeout=90)
    assert result.stdout.splitlines() == ["extra died (status -9); starting it again."] * 2 + ["fly"]
    assert result.returncode == 0
