import sys

import pytest

from swarm_planner.cli.main import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `swarm-planner ...` in a scratch folder, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["swarm-planner", *map(str, arguments)])
        with pytest.raises(SystemExit) as ending:
            main()
        return ending.value.code, *capsys.readouterr()

    return run
