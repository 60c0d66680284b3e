import json
import math

from swarm_planner.study.run_folder import append_rows, new_run_folder, write_summary


def test_runs_begun_in_the_same_second_get_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert len({new_run_folder(None, "demo") for _ in range(3)}) == 3


def test_rows_get_one_header_and_text_stays_text(tmp_path):
    for row in [("=1+1", -0.123456), ("a,b", math.nan)]:
        append_rows(tmp_path / "t.csv", ("name", "x"), [row])
    assert (tmp_path / "t.csv").read_text() == 'name,x\n\'=1+1,-0.1235\n"a,b",\n'


def test_a_missing_figure_is_null(tmp_path):
    write_summary(tmp_path, {"delay": math.nan})
    assert json.loads((tmp_path / "summary.json").read_text()) == {"format": 1, "delay": None}
