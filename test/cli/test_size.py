import csv
import json

import pytest
from PIL import Image

from swarm_planner.study.sizing.search import fewest

QUICK = ["--workers=1", "--set=study.seeds=2", "--set=coverage.range=300", "--planner=static"]
QUICK += [
    "--set=epoch=20",
    "--set=study.step=20",
    "--set=energy.capacity=50",
    "--set=energy.service_time=100",
]


@pytest.fixture
def villages(tmp_path):
    """Three, too far apart to share a cell, for half an hour."""
    places = [(x + step, y) for x, y in ((0, 0), (1200, 0), (0, 1200)) for step in range(4)]
    path = tmp_path / "villages.movements"
    path.write_text("".join(f"0 {x} {y} 1800 {x} {y}\n" for x, y in places))
    return str(path)


def summary_of(folder):
    return json.loads((folder / "summary.json").read_text())


def test_it_finds_a_uav_for_each_village_and_a_kit_that_simulate_accepts(command, tmp_path, villages):
    arguments = ["size", villages, "--coverage=0.9", "--out=o", *QUICK]
    status, output, _ = command(*arguments)
    summary = summary_of(tmp_path / "o")
    assert (status, summary["fleet_size"], summary["meets_goals"]) == (0, 3, True)
    assert f"3 UAVs on post, {summary['spares']} spares and {summary['pads']} pad" in output
    assert summary["coverage"] >= 0.9
    assert summary["coverage_ci95"] >= 0
    assert Image.open(tmp_path / "o/sizes.png").width > 500
    with (tmp_path / "o/sizes.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["meets_goals"] for row in rows if int(row["fleet_size"]) < 3} == {"False"}

    def held(name, *changes):
        status = command("simulate", villages, "--config=o/fleet.yaml", f"--out={name}", *changes)[0]
        return summary_of(tmp_path / name)["posts_held"] if status == 0 else 0

    chosen = held("chosen")
    assert chosen > 0.97
    assert held("fewer", f"--set=energy.spares={summary['spares'] - 1}") < chosen
    if summary["pads"] > 1:
        assert held("tighter", f"--set=energy.pads={summary['pads'] - 1}") < chosen

    finished = {file: file.stat().st_mtime_ns for file in (tmp_path / "o/finished").iterdir()}
    assert command(*arguments)[0] == 0
    assert finished == {file: file.stat().st_mtime_ns for file in (tmp_path / "o/finished").iterdir()}
    assert command("size", villages, "--out=chosen", *QUICK)[0] == 2
    assert "posts_held" in summary_of(tmp_path / "chosen")


def test_it_says_when_no_fleet_will_do_and_a_short_delay_of_few_messages_does_not(
    command, tmp_path, villages
):
    arguments = ["--delay=600", "--limit=3", "--set=energy.enabled=false", "--out=o"]
    status, output, _ = command("size", villages, *arguments, *QUICK)
    assert status == 0
    assert "No fleet of up to 3 UAVs" in output
    assert "goal at least 0.5: missed" in output
    assert "goal at most 600 s: met" in output
    assert summary_of(tmp_path / "o")["fleet_size"] is None
    assert (tmp_path / "o/sizes.png").exists()
    assert not (tmp_path / "o/fleet.yaml").exists()


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("--coverage=90", "0.9 for 90%"),
        ("--coverage=nan", "--coverage nan"),
        ("--delay=0", "--delay 0"),
        ("--limit=0", "--limit 0"),
        ("--planner=none", "no fleet to size"),
        ("--set=energy.reserve=[0.1,0.2]", "one figure for all"),
        ("--set=energy.depots=[50000,0]", "no time on post"),
    ],
)
def test_bad_input_is_refused_before_any_run(command, tmp_path, villages, argument, cause):
    status, _, errors = command("size", villages, *QUICK, argument)
    assert status == 2
    assert cause in errors
    assert not (tmp_path / "runs").exists()


def test_the_search_finds_every_threshold_and_looks_past_one_bad_size():
    for threshold in range(1, 43):
        assert fewest(threshold.__le__, 1, 40) == (threshold if threshold <= 40 else None)
    assert fewest(lambda size: size >= 11 and size != 12, 1, 40, confirmations=2) == 11
