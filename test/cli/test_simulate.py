import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from swarm_planner.errors import InputError
from swarm_planner.study.playback import read_playback

ROOT = Path(__file__).parents[2]
SMALL = ["--set=duration=300", "--set=mobility.users=12", "--set=fleet.size=3", "--set=dtn.range=900"]


def files_of(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def summary_of(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_the_folder_holds_the_run_that_was_printed(command):
    status, printed, _ = command("simulate", *SMALL, "--planner", "tsp", "--seed", 4, "--out", "run")
    summary, tracks, deliveries = summary_of("run"), rows_of("run/tracks.csv"), rows_of("run/deliveries.csv")
    assert (status, summary["format"], summary["seed"]) == (0, 1, 4)
    assert summary["settings"]["ferry"]["planner"] == "tsp"
    assert f"Coverage          {summary['coverage']:.3f}" in printed

    assert list(tracks[0]) == ["t", "uav", "x", "y"]
    places = np.array([(row["x"], row["y"]) for row in tracks], float).reshape(31, 3, 2)
    flown = np.linalg.norm(np.diff(places, axis=0), axis=2).sum()
    assert flown / 1000 == pytest.approx(summary["distance_km"], abs=1e-4)

    assert list(deliveries[0]) == ["id", "source", "destination", "created", "delivered"]
    delays = [float(row["delivered"]) - float(row["created"]) for row in deliveries if row["delivered"]]
    assert 0 < len(delays) / len(deliveries) == summary["delivery_probability"] < 1
    assert np.mean(delays) == pytest.approx(summary["time_to_delivery_s"], abs=1e-3)

    playback = read_playback(Path("run"))
    assert playback.uavs == pytest.approx(places, abs=0.01)
    assert playback.coverage[:-1].mean() == pytest.approx(summary["coverage"], abs=1e-6)
    assert playback.scene(5).users.shape == (12, 2)


def test_the_same_seed_gives_the_same_files_in_another_process(command):
    for seed, out in ((1, "first"), (2, "other")):
        command("simulate", *SMALL, "--seed", seed, "--out", out)
    again = [
        sys.executable,
        "-m",
        "swarm_planner",
        "simulate",
        *SMALL,
        "--seed=1",
        f"--out={Path.cwd()}/again",
    ]
    subprocess.run(again, cwd=ROOT, check=True, timeout=600)
    assert files_of("first") == files_of("again")
    assert len(files_of("first")) == 4
    assert not files_of("first").items() & files_of("other").items()


def test_a_users_file_keeps_its_names_and_coordinates(command):
    rows = [
        f"{name},{time},{x},5000000" for name, x in (("=ana", 400000), ("bo", 400050)) for time in (0, 100)
    ]
    Path("walk.csv").write_text("\n".join(["id,time,x,y", *rows]))
    Path("events.txt").write_text("20 C hello =ana bo 1k\n500 C late bo =ana 1k\n")
    _, printed, errors = command("simulate", "walk.csv", "--messages", "events.txt", "--out", "run")
    assert not errors
    assert Path("run/deliveries.csv").read_text().splitlines()[1:] == ["hello,'=ana,bo,20.0,20.1"]
    assert "after the run's end (1)" in printed
    assert summary_of("run")["settings"]["duration"] == 100
    assert all(abs(float(row["x"]) - 400000) < 2000 for row in rows_of("run/tracks.csv"))


def test_pictures_show_the_uavs_as_they_move(command):
    drawing = ("--snapshot", 0, "--snapshot", 50, "--animate", "--export-one")
    assert command("simulate", *SMALL, "--set=duration=50", *drawing, "--out", "run")[0] == 0

    def reds(image):
        return np.abs(np.asarray(image.convert("RGB"), int) - (215, 25, 28)).sum(axis=2) < 30

    with Image.open("run/animation.gif") as animation, Image.open("run/snapshot.png") as snapshot:
        frames = [reds(frame) for frame in ImageSequence.Iterator(animation)]
        assert all(half.sum() > 150 for half in np.array_split(reds(snapshot), 2, axis=1))
    assert len({frame.tobytes() for frame in frames}) == 6
    assert Path("run/one/settings.txt").exists()


def test_the_example_planner_runs_and_carries_more_than_hovering(command):
    common = ("simulate", "--set=duration=3000", "--set=mobility.users=12", "--set=fleet.size=3")
    example = f"{ROOT}/examples/courier_planner.py:CourierPlanner"
    assert command(*common, "--planner", example, "--out", "own")[0] == 0
    command(*common, "--planner", "static", "--out", "static")
    assert summary_of("own")["delivery_probability"] > summary_of("static")["delivery_probability"] + 0.1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--planner", "binray"], "did you mean 'binary'"),
        (["--planner", "absent.py:Mine"], "no planner file"),
        (["--planner", "absent_module:Mine"], "finds no module 'absent_module'"),
        (["--seed", "-1"], "--seed"),
        (["--snapshot", "301"], "from 0 to 300"),
        (["--snapshot", "nan"], "from 0 to 300"),
        (["--messages", "absent.txt"], "absent.txt"),
        (["absent.csv"], "absent.csv"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing_behind(command, arguments, cause):
    status, _, errors = command("simulate", *SMALL, *arguments)
    assert (status, list(Path().iterdir())) == (2, [])
    assert cause in errors


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ("def plan(self, seen): return 1 / 0", 1, "ZeroDivisionError: division by zero ("),
        ("def plan(self, seen): raise SystemExit(0)", 1, "mine.py, line 3"),
        ("def plan(self, seen): pass", 1, "returned None"),
        ("def plan(self, seen): return seen.uavs[1:]", 1, "shape (2, 2)"),
        ("def plan(self, seen): return 'north'", 1, "no array of numbers"),
        ("def plan(self, seen): return seen.uavs * float('nan')", 1, "must be finite"),
        ("def fly(self, seen): pass", 2, "no method plan"),
        ("def __init__(self): pass", 2, "its one argument, a Mission"),
        ("def plan(self, seen)", 2, "SyntaxError"),
    ],
)
def test_a_fault_in_a_users_planner_is_one_line(command, monkeypatch, body, status, cause):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    Path("mine.py").write_text(f"class Mine:\n    def __init__(self, mission): pass\n    {body}\n")
    ending, _, errors = command("simulate", *SMALL, "--planner", "mine.py:Mine", "--out", "run")
    assert (ending, errors.count("\n")) == (status, 1)
    assert cause in errors
    assert not Path("run/summary.json").exists()


def test_a_planner_can_be_named_by_its_module(command, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    assert command("simulate", *SMALL, "--planner", "courier_planner:CourierPlanner")[0] == 0
    assert "Its planners are CourierPlanner" in command("simulate", "--planner", "courier_planner:Other")[2]


@pytest.mark.parametrize("case", ["light-walkers", "light-ferries"])
def test_the_ones_own_files_give_the_ones_deliveries(command, reference_data, case):
    folder = reference_data / "one" / case
    inputs = (folder / "movement.one.gz", "--messages", folder / "messages.txt")
    command("simulate", *inputs, "--planner=none", "--set=dtn.ttl=7200", "--out=run")
    ours = {row["id"]: float(row["delivered"]) for row in rows_of("run/deliveries.csv") if row["delivered"]}
    report = (folder / "DeliveredMessagesReport.txt").read_text().splitlines()[1:]
    theirs = {name: float(time) for time, name, *_ in map(str.split, report)}
    close = [name for name in ours.keys() & theirs.keys() if abs(ours[name] - theirs[name]) <= 30]
    assert len(close) >= 0.9 * len(ours | theirs) > 50


def test_an_earlier_run_is_not_written_over(command):
    command("simulate", *SMALL, "--planner", "none", "--out", "run")
    before = files_of("run")
    status, _, errors = command("simulate", *SMALL, "--out", "run")
    assert (status, files_of("run")) == (2, before)
    assert "already holds a run" in errors


def test_a_torn_playback_is_named(command):
    command("simulate", *SMALL, "--planner", "none", "--out", "run")
    Path("run/playback.npz").write_bytes(files_of("run")["playback.npz"][:-99])
    with pytest.raises(InputError, match="is damaged"):
        read_playback(Path("run"))
