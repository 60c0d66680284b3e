import dataclasses
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from swarm_planner.errors import InputError, RunError
from swarm_planner.mobility.files import read_trace
from swarm_planner.study.scenario import load_scenario
from swarm_planner.study.simulation import simulate
from swarm_planner.study.sweep import job as job_module
from swarm_planner.study.sweep.job import Job
from swarm_planner.study.sweep.runner import Runner

from .small import SMALL, marked_process, small, started, write_planner, write_trace


def jobs_of(planner, seeds):
    return [Job(small(f"ferry.planner={planner}", f"seed={seed}"), label=f"seed {seed}") for seed in seeds]


def run(folder, jobs, workers=1, **options):
    with Runner(folder / "out", workers=workers) as runner:
        return runner.run(jobs, **options)


def is_alive(process):
    status = Path(f"/proc/{process}/stat")
    try:
        return status.read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_figures_are_those_of_simulate_in_the_order_of_the_jobs_fresh_or_from_disk(tmp_path):
    jobs = jobs_of("tsp", [2, 0, 2, 1])
    expected = [simulate(*load_scenario(None, job.settings)).figures for job in jobs]
    assert expected[0] != expected[1]
    assert run(tmp_path, jobs) == expected
    assert run(tmp_path, jobs) == expected


def test_a_run_is_made_once_however_often_it_is_asked_for(tmp_path):
    planner, heard = write_planner(tmp_path), []
    run(tmp_path, jobs_of(planner, [0, 1, 0]))
    run(tmp_path, jobs_of(planner, [0, 1, 2]), progress=lambda *counts: heard.append(counts))
    assert started(tmp_path) == [0, 1, 2]
    assert heard == [(2, 3), (3, 3)]


@pytest.mark.parametrize(
    "damage", [b"", b'{"format": 1, "fig', b"[]", b'{"format": 1, "figures": {"a": "b"}}']
)
def test_a_damaged_run_is_made_again(tmp_path, damage):
    jobs = jobs_of("circular", [0])
    figures = run(tmp_path, jobs)
    (file,) = (tmp_path / "out/finished").iterdir()
    file.write_bytes(damage)
    assert run(tmp_path, jobs) == figures


def test_the_key_follows_the_movement_the_planners_file_and_the_code_but_no_name(tmp_path, monkeypatch):
    trace, other = (read_trace(write_trace(tmp_path / "a.csv", seed)) for seed in (0, 1))
    settings = small(f"ferry.planner={write_planner(tmp_path)}")
    keys = [Job(settings, trace).key, Job(settings, other).key]
    assert Job(settings, dataclasses.replace(trace, name="moved"), "label").key == keys[0]
    write_planner(tmp_path, {0: "pass"})
    keys.append(Job(settings, trace).key)
    monkeypatch.setattr(job_module, "code_digest", lambda: "newer")
    keys.append(Job(settings, trace).key)
    assert len(set(keys)) == 4


def test_a_failed_run_is_named_and_costs_no_other(tmp_path):
    jobs = jobs_of(write_planner(tmp_path, {1: "assert not first_time('failed'), 'no luck'"}), range(3))
    with pytest.raises(InputError, match=r"1 of 3 runs failed\. The first: seed 1: .*no luck"):
        run(tmp_path, jobs)
    assert started(tmp_path) == [0, 2]
    run(tmp_path, jobs)
    assert started(tmp_path) == [0, 1, 2]


def test_the_pool_retries_a_run_whose_process_dies_and_gives_up_on_one_that_always_does(tmp_path):
    mishaps = {0: "print('noise')", 1: "first_time('died') and os._exit(9)", 3: "os._exit(7)"}
    jobs = jobs_of(write_planner(tmp_path, mishaps), range(4))
    with pytest.raises(RunError, match=r"1 of 4 runs failed\. The first: seed 3: .* status 7"):
        run(tmp_path, jobs, workers=2)
    from_pool = run(tmp_path, jobs[:3])
    assert started(tmp_path) == [0, 1, 2]
    assert from_pool == run(tmp_path / "alone", jobs[:3])


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_the_command_resumes_after_it_is_stopped_and_leaves_no_process(tmp_path, eventually, ending):
    planner = write_planner(tmp_path, {2: "first_time('stuck') and time.sleep(600)"})
    command = [sys.executable, "-m", "swarm_planner", "compare", f"--planner={planner}", "--workers=2"]
    command += [f"--set={each}" for each in (*SMALL, "study.seeds=4")]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as parent:
        try:
            worker = eventually(lambda: marked_process(tmp_path / "stuck"), "the stuck run", 300)
            eventually(lambda: len(list(tmp_path.glob("runs/*/finished/*.json"))) == 3, "the others", 300)
            os.kill(parent.pid, ending)
            output = parent.communicate(timeout=90)[0]
        finally:
            parent.kill()
    eventually(lambda: not is_alive(worker), "the worker's end")
    assert "Traceback" not in output
    if ending == signal.SIGINT:
        assert (parent.returncode, "the same command carries on" in output) == (1, True)
    with Runner(next(tmp_path.glob("runs/*")), workers=1) as runner:
        runner.run(jobs_of(planner, range(4)))
    assert started(tmp_path) == [0, 1, 2, 3]
