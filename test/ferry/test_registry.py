import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import ValidationError

import swarm_planner
from swarm_planner.errors import InputError
from swarm_planner.ferry.registry import check_planner_name
from swarm_planner.ferry.settings import FerrySettings


@pytest.mark.parametrize(("name", "nearest"), [("binray", "binary"), ("TSP", "tsp")])
def test_a_misspelt_planner_gets_the_nearest_name(name, nearest):
    with pytest.raises(InputError, match=f"did you mean '{nearest}'"):
        check_planner_name(name)


def test_settings_refuse_an_unknown_planner_and_list_the_known():
    with pytest.raises(ValidationError, match="tsp, binary, "):
        FerrySettings(planner="")


def test_checking_a_name_loads_no_solver():
    program = (
        "import sys; from swarm_planner.ferry.settings import FerrySettings; FerrySettings(planner='tsp');"
        "print(*{'ortools', 'ot', 'scipy'} & set(sys.modules))"
    )
    root = Path(swarm_planner.__file__).parents[1]
    assert subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True).strip() == ""
