import pytest

from benchmarks import __main__ as runner
from benchmarks import fig8, orders, tracker, transport
from benchmarks.city import City


def test_every_default_benchmark_exists_and_helpers_are_not_offered():
    topics = runner.find_topics()
    assert set(runner.WITH_TARGETS) <= topics.keys()
    assert "timing" not in topics


def test_an_unknown_benchmark_is_refused_before_any_runs(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["benchmarks", "orders", "trakcer"])
    with pytest.raises(SystemExit, match="2"):
        runner.main()
    output = capsys.readouterr()
    assert output.out == ""
    assert "no benchmark 'trakcer'" in output.err


def test_the_rivals_in_the_transport_race_solve_the_same_problem(capsys):
    transport.race(City(100, 10), 2)
    errors = [float(line.split()[-1]) for line in capsys.readouterr().out.splitlines()[1:]]
    assert len(errors) >= 5
    assert max(errors) < 1e-9


def test_the_tracker_finds_clusters_as_cheap_as_the_direct_versions(capsys):
    tracker.race(City(600, 10), 3)
    ratio = capsys.readouterr().out.split("transport cost is ")[1].split()[0]
    assert float(ratio) == pytest.approx(1, abs=0.002)


def test_the_orders_and_the_figure_run_on_small_cases(capsys, monkeypatch, tmp_path):
    orders.against_brute_force(6, 2)
    orders.against_rivals(12, 1)
    assert "optimal in 2 of 2" in capsys.readouterr().out
    for name, value in {
        "PICTURE": tmp_path / "fig8.png",
        "EPOCHS": 8,
        "USERS": (20, 40),
        "FLEETS": (2, 3, 4, 5),
    }.items():
        monkeypatch.setattr(fig8, name, value)
    fig8.main()
    assert fig8.PICTURE.read_bytes().startswith(b"\x89PNG")
