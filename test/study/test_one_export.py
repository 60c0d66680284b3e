import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from swarm_planner.study.events import read_messages
from swarm_planner.study.one_export import export_scenario
from swarm_planner.study.simulation import simulate

from .scenes import AREA, settings_of, trace_of, wanderers

COMMON = {"fleet__size": 3, "dtn__range": 200, "ferry__planner": "tsp"}


def ragged():
    """West and south of the origin. The second user would be met at once, were it there."""
    paths = ([(0, -500, -500), (605, -500, -500)], [(300, -450, -500), (605, -400, -500)])
    far = [(0, -1500, -900), (500, -1400, -900)]
    return trace_of(*paths, far, duration=605, area=AREA._replace(x_min=-1500, y_min=-900), stay=False)


def exported(folder, trace, **values):
    run = simulate(trace, settings_of(**COMMON | values), playback=False)
    notes = export_scenario(folder, run)
    lines = (folder / "settings.txt").read_text().splitlines()[1:]
    return run, dict(line.split(" = ") for line in lines), notes


def test_the_files_hold_the_run(tmp_path):
    run, values, notes = exported(tmp_path, wanderers(), dtn__ttl=600, dtn__router="prophet")
    places = np.loadtxt(values["ExternalMovement.file"], skiprows=1)[:, 2:].reshape(61, 15, 2)
    assert places[:, :12] == pytest.approx(run.trace.positions(run.timeline.times), abs=0.006)
    assert places[:, 12:] == pytest.approx(run.tracks, abs=0.006)
    assert read_messages(Path(values["Events1.filePath"]), run.trace.ids, run.settings) == (run.letters, [])
    chosen = [values[key] for key in ("Group.nrofHosts", "Group.msgTtl", "Group.router", "Events.nrof")]
    assert (chosen, notes) == (["15", "10", "ProphetRouter", "1"], [])


def test_with_absent_users_the_one_is_told_the_contacts(tmp_path):
    _, values, _ = exported(tmp_path, ragged(), ferry__planner="none")
    assert values["Scenario.simulateConnections"] == "false"
    assert Path(values["Events2.filePath"]).read_text() == "300.0000 CONN 0 1 up\n"
    movement = np.loadtxt(values["ExternalMovement.file"], skiprows=1)
    assert np.isfinite(movement).all()
    assert set(np.diff(movement[::3, 0])) == {10}


def test_what_the_one_cannot_do_is_told(tmp_path):
    *_, notes = exported(
        tmp_path, ragged(), dtn__ttl=90, dtn__drop="oldest-created", dtn__min_transfer_time=0
    )
    assert len(notes) == 3


@pytest.mark.parametrize(
    ("make_trace", "values"),
    [
        (wanderers, {}),
        (wanderers, {"dtn__link": "ideal", "dtn__router": "direct", "dtn__range": 500}),
        (ragged, {"dtn__router": "spray-and-wait"}),
    ],
)
def test_the_one_runs_it_as_it_is_and_delivers_at_the_same_times(tmp_path, make_trace, values):
    home = os.environ.get("SWARM_PLANNER_THE_ONE")
    if not home:
        pytest.skip("SWARM_PLANNER_THE_ONE does not name a compiled copy of the ONE")
    folder = tmp_path / "Einsätze 1"
    run, *_ = exported(folder, make_trace(), **values)
    java = ["java", "-cp", os.pathsep.join(["target", "lib/*"]), "core.DTNSim", "-b", "1"]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    subprocess.run([*java, folder / "settings.txt"], cwd=home, env=environment, check=True, timeout=300)
    report = np.loadtxt(folder / "swarm_planner_DeliveredMessagesReport.txt", usecols=(0, 1))
    theirs = np.full(len(run.letters), np.nan)
    theirs[report[:, 1].astype(int)] = report[:, 0]
    assert len(report) >= 8
    assert theirs == pytest.approx(run.deliveries.delivered, abs=5, nan_ok=True)
