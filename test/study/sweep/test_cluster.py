"""A real scheduler and real worker processes, all on loopback."""

import contextlib
import pickle
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from swarm_planner.errors import InputError, RunError
from swarm_planner.mobility.files import read_trace
from swarm_planner.study.sweep import cluster as cluster_module
from swarm_planner.study.sweep.job import Job
from swarm_planner.study.sweep.runner import Runner

from .small import marked_process, small, started, write_planner, write_trace

distributed = pytest.importorskip("distributed")


@pytest.fixture
def scheduler():
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", protocol="tcp", dashboard_address="127.0.0.1:0", silence_logs=50
    ) as cluster:
        yield cluster


@contextlib.contextmanager
def worker(address, folder):
    folder.mkdir()
    options = "--nthreads=1 --no-nanny --host=127.0.0.1 --no-dashboard --dashboard-address=127.0.0.1:0"
    command = [sys.executable, "-m", "distributed.cli.dask_worker", address, *options.split()]
    with subprocess.Popen([*command, f"--local-directory={folder}"], cwd=folder) as process:
        try:
            yield process
        finally:
            process.kill()


def test_a_cluster_that_loses_a_worker_gives_each_run_once_and_as_this_machine_does(
    scheduler, tmp_path, monkeypatch, eventually
):
    # The workers have folders of their own, from which neither the planner's path nor the trace's leads on.
    monkeypatch.chdir(tmp_path)
    write_planner(tmp_path, {3: "first_time('stuck') and time.sleep(600)"})
    trace = read_trace(write_trace(tmp_path / "a.csv", 0))
    (tmp_path / "a.csv").unlink()
    jobs = [Job(small("ferry.planner=mine.py:Mine", f"seed={seed}"), trace) for seed in range(8)]
    jobs += [Job(small("ferry.planner=binary", "fleet.size=4", f"seed={seed}")) for seed in range(2)]
    address, heard = scheduler.scheduler_address, []

    with (
        ThreadPoolExecutor(1) as thread,
        Runner(tmp_path / "out", scheduler=address) as runner,
        worker(address, tmp_path / "one") as one,
        worker(address, tmp_path / "two") as two,
    ):
        running = thread.submit(runner.run, jobs, lambda done, _: heard.append(done))
        stuck = eventually(lambda: marked_process(tmp_path / "stuck"), "a run in mid-flight", 300)
        {one.pid: one, two.pid: two}[stuck].kill()
        figures = running.result(300)

    assert heard == list(range(11))
    assert set(started(tmp_path)) == set(range(8))
    with Runner(tmp_path / "local", workers=1) as runner:
        assert figures == runner.run(jobs)
    assert {file.name: file.read_bytes() for file in (tmp_path / "out/finished").iterdir()} == {
        file.name: file.read_bytes() for file in (tmp_path / "local/finished").iterdir()
    }


def test_an_empty_cluster_is_waited_for_and_a_lost_one_ends_the_sweep(scheduler, tmp_path, eventually):
    told = []
    with (
        ThreadPoolExecutor(1) as thread,
        Runner(tmp_path, scheduler=scheduler.scheduler_address, tell=told.append) as runner,
    ):
        running = thread.submit(runner.run, [Job(small(f"seed={seed}")) for seed in range(3)])
        eventually(lambda: told and scheduler.scheduler.tasks, "a job to wait")
        scheduler.close()
        with pytest.raises(RunError, match="was lost"):
            running.result(120)
    assert "has no workers" in told[0]


def test_an_address_where_nothing_listens_is_bad_input(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_TIMEOUT", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        runner = Runner(tmp_path, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with runner, pytest.raises(InputError, match="nothing answers there"):
            runner.run([Job(small())])


def test_a_worker_with_other_code_refuses_the_run():
    assert "another version" in cluster_module.run_shipped("older", pickle.dumps(Job(small())), None).cause
