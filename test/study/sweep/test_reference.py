import pytest

from benchmarks.paper import measure
from swarm_planner.study.sweep.runner import Runner


# One trace each. The benchmark takes the means of all thirty, under both timings.
@pytest.mark.parametrize(("name", "variant"), [("rwp-01", "tsp/fixed/600"), ("smooth-01", "binary/dwell/60")])
def test_a_paper_sized_run_agrees_with_the_reference(reference_data, tmp_path, name, variant):
    with Runner(tmp_path, workers=1) as runner:
        found = measure(runner, reference_data / "traces", [name], variant)
    assert found.is_close, found
