import base64
import csv
import json
import os
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats

from ..study.sweep.small import SMALL, write_planner, write_trace

QUICK = ["--workers=1", *(f"--set={each}" for each in SMALL)]
ODD = "=<img src=x onerror=\"document.title='run'\">&amp; $\\frac$ [red] 地図"


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def plots_of(page):
    """The words in each plot."""
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', page.read_text())
    return [" ".join(ElementTree.fromstring(base64.b64decode(each)).itertext()) for each in images]


def test_the_table_is_the_paired_statistics_of_runs_that_simulate_repeats(command, tmp_path):
    arguments = ["compare", "--planner=tsp", "--planner=circular", "--set=study.seeds=4", *QUICK]
    status, output, _ = command(*arguments)
    (folder,) = tmp_path.glob("runs/compare-*")
    runs, (tsp, circular) = rows_of(folder / "results.csv"), rows_of(folder / "table.csv")
    coverage = np.array([run["coverage"] for run in runs], float).reshape(2, 4)
    low, high = stats.ttest_rel(coverage[1], coverage[0]).confidence_interval()
    assert status == 0
    assert (tsp["against"], circular["against"], circular["coverage_samples"]) == ("", "tsp", "4")
    assert float(circular["coverage_difference"]) == pytest.approx((low + high) / 2, abs=1e-3)
    assert float(circular["coverage_difference_ci95"]) == pytest.approx((high - low) / 2, abs=1e-3)
    printed = re.findall(r"(\S+) ± ", next(line for line in output.splitlines() if "tsp" in line))
    assert float(printed[2]) == pytest.approx(coverage[0].mean(), abs=1e-3)

    command("simulate", "--planner=circular", "--seed=3", "--out=one", *QUICK[1:])
    alone = json.loads((tmp_path / "one/summary.json").read_text())
    assert float(runs[-1]["distance_km"]) == pytest.approx(alone["distance_km"], abs=1e-4)
    assert coverage[1, 3] == pytest.approx(alone["coverage"], abs=1e-4)

    files = {file: file.read_bytes() for file in folder.rglob("*.*")}
    assert "8 runs, of which 8 are already in" in command(*arguments)[1]
    assert {file: file.read_bytes() for file in folder.rglob("*.*")} == files


def test_a_grid_has_a_frontier_and_a_plot_along_each_setting(command, tmp_path):
    sweeps = ["--sweep=ferry.rotation_interval=20,100", "--sweep=dtn.router=direct,epidemic"]
    planners = ["--planner=tsp", "--planner=none"]
    assert command("compare", *planners, *sweeps, "--set=study.seeds=2", "--out=out", *QUICK)[0] == 0
    table = rows_of(tmp_path / "out/table.csv")
    assert [(row["planner"], row["ferry.rotation_interval"], row["dtn.router"]) for row in table[3:]] == [
        ("tsp", "100", "epidemic"),
        ("none", "", "direct"),
        ("none", "", "epidemic"),
    ]
    assert float(table[0]["distance_km"]) > float(table[2]["distance_km"])
    frontier, by_interval, by_router = plots_of(tmp_path / "out/report.html")
    assert all(words in frontier for words in ("Coverage", "Time to delivery, s", "Distance, km", "direct"))
    assert "none, dtn.router=direct" in by_interval
    assert "tsp, ferry.rotation_interval=20" in by_router


def test_users_names_stay_text_in_the_sheets_the_terminal_and_a_browser(command, tmp_path):
    traces = [write_trace(tmp_path / f"{ODD}.csv", 0), write_trace(tmp_path / os.fsdecode(b"caf\xe9.csv"), 1)]
    write_planner(tmp_path)
    planner = (tmp_path / "mine.py").rename(tmp_path / "_$\\b$<b>.py").name + ":Mine"
    sweeps = {"study": {"sweeps": {ODD: {"ferry.planner": [planner, "none"]}}}}
    (tmp_path / "study.yaml").write_text(json.dumps(sweeps))
    status, output, _ = command("compare", *traces, "--config=study.yaml", "--out=out", *QUICK)
    assert (status, ODD in output) == (0, True)
    first = rows_of(tmp_path / "out/results.csv")[0]
    assert (first["sweep"], first["trace"], first["planner"]) == (f"'{ODD}", f"'{ODD}", planner)
    assert planner in plots_of(tmp_path / "out/report.html")[0]

    sync_api = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    with (
        sync_api.sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium) as browser,
    ):
        page, asked = browser.new_page(offline=True), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((tmp_path / "out/report.html").as_uri())
        assert page.locator("h2").first.text_content() == ODD
        assert {ODD, planner} <= set(page.locator("th").all_text_contents())
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True]
        assert page.locator("script, b").count() == 0
    assert [url for url in asked if not url.startswith("data:")] == [(tmp_path / "out/report.html").as_uri()]


def test_figures_and_notes_that_only_some_runs_have_are_kept(command, tmp_path):
    trace = write_trace(tmp_path / "short.csv", 0)
    sweep = ["--planner=static", "--sweep=search.enabled=false,true", "--set=study.seeds=1"]
    output = command("compare", trace, *sweep, "--out=out", *QUICK)[1]
    for name in ("results.csv", "table.csv"):
        assert [bool(row["found"]) for row in rows_of(tmp_path / "out" / name)] == [False, True]
    assert "short: The trace ends at 200 s" in output
    assert "The trace ends at 200 s" in (tmp_path / "out/report.html").read_text()


def test_one_run_without_a_delivery_still_gives_a_report(command, tmp_path):
    lonely = ["--set=study.seeds=1", "--set=dtn.range=0.001", "--sweep=fleet.size=1,2"]
    status, output, _ = command("compare", "--planner=circular", *lonely, "--out=out", *QUICK)
    assert (status, "no confidence intervals" in output) == (0, True)
    assert [row["time_to_delivery_s"] for row in rows_of(tmp_path / "out/table.csv")] == ["", ""]
    assert "nan" not in re.sub('src="[^"]+"', "", (tmp_path / "out/report.html").read_text())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "absent.csv"),
        (["--planner=tps"], "did you mean 'tsp'"),
        (["--sweep=fleet.size"], "write it as key=values"),
        (["--sweep=fleet.size=1", "--sweep=fleet.size=2"], "given twice"),
        (["--set=study.models=slow"], "slaw"),
        (["--workers=0"], "give 1 or more"),
        (["--workers=2", "--scheduler=tcp://127.0.0.1:1"], "not both"),
        (["--out=mine"], "would be written over"),
        (["--out=mine/results.csv"], "Cannot write to"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_nothing_is_written(command, tmp_path, arguments, cause):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/results.csv").write_text("precious")
    status, _, errors = command("compare", *arguments)
    assert (status, cause in errors) == (2, True), errors
    assert [path.name for path in tmp_path.rglob("*")] == ["mine", "results.csv"]
    assert (tmp_path / "mine/results.csv").read_text() == "precious"
