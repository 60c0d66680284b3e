import gzip

import numpy as np
import pytest

from swarm_planner.errors import InputError
from swarm_planner.mobility.files import read_trace

BONNMOTION = "0 0 0 10 15.5 20\n0.0 5 5\n"
ONE = "100 120 0 50 0 60\n100 a 0 0\n100 b 5 5\n110 a 15.5 20\n110 b 5 5\n"
NS2 = """# two nodes
$node_(0) set X_ 0.0
$node_(0) set Y_ 0.0
$node_(0) set Z_ 0.0
$node_(1) set X_ 5
$node_(1) set Y_ 5
$god_ set-dist 0 1 1
"""
NS2_MOVE = NS2 + f'$ns_ at 0.0 "$node_(0) setdest 15.5 20 {np.hypot(15.5, 20) / 10}"\n'


@pytest.mark.parametrize("name", ["any.txt", "no-ending"])
@pytest.mark.parametrize(
    "text",
    [BONNMOTION, "#3D\n0 0 0 9 10 15.5 20 9\n0 5 5 9\n", ONE, NS2_MOVE],
    ids=["bonnmotion", "3d", "one", "ns2"],
)
def test_each_format_is_told_from_its_contents_however_it_was_saved(read, text, name):
    for content in (
        text,
        gzip.compress(text.encode()),
        text.replace("\n", "\r\n\r\n").encode("utf-16"),
        text.replace(".", ",").replace(" ", "\t").encode("utf-8-sig"),
    ):
        positions = read(content, name).positions([5, 15])
        np.testing.assert_allclose(positions, [[[7.75, 10], [5, 5]], [[15.5, 20], [5, 5]]])


@pytest.mark.parametrize("name", ["a.b", "a.b.params", "a.b.movements.gz"])
def test_params_give_the_area_and_duration_under_any_of_the_scenarios_names(tmp_path, name):
    (tmp_path / "a.b.movements.gz").write_bytes(gzip.compress(b"0 1 2 0 10 3 4 1 20 3 4 2\n"))
    (tmp_path / "a.b.params").write_text("model=DisasterArea\nx=300.0\ny=200.0\nduration=60.0\nnn=1\n")
    trace = read_trace(tmp_path / name)
    assert (trace.name, trace.area, trace.duration) == ("a.b", (0, 0, 300, 200), 60)
    assert trace.positions(5).tolist() == [[[2, 3]]]


@pytest.mark.parametrize(
    ("params", "words"),
    [("nn=3", "2 nodes, but a.params says nn=3"), ("\nx=wide", "a.params, line 2: 'wide'")],
)
def test_params_that_do_not_fit_are_refused(read, tmp_path, params, words):
    (tmp_path / "a.params").write_text(params)
    with pytest.raises(InputError, match=words):
        read(BONNMOTION, "a.movements")


def test_the_ones_header_gives_the_clock_and_the_area(read):
    trace = read(ONE + "110 late 1 1\n", "a.one")
    assert (trace.ids, trace.start, trace.duration, trace.area) == (
        ("a", "b", "late"),
        100,
        20,
        (0, 0, 50, 60),
    )
    assert np.isnan(trace.positions([5, 15])[:, 2, 0]).tolist() == [True, False]


def test_an_ns2_order_interrupts_the_one_before(read):
    orders = [(20, "setdest 10 30 1"), (10, "setdest 100 0 1"), (25, "setdest 0 0 0"), (30, "set X_ 70")]
    trace = read(NS2 + "".join(f'$ns_ at {time} "$node_(0) {order}"\n' for time, order in orders), "a.tcl")
    assert trace.positions([5, 15, 22, 29, 31])[:, 0].tolist() == [[0, 0], [5, 0], [10, 2], [10, 5], [70, 5]]


def test_the_reference_traces_agree_across_formats(reference_data):
    one = read_trace(reference_data / "one/light-walkers/movement.one.gz")
    bonnmotion = read_trace(reference_data / "traces/rwp-01")
    times = np.arange(0, 14_400, 600)
    np.testing.assert_allclose(one.positions(times), bonnmotion.positions(times), atol=0.06)


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.movements", "0 1 1\n\n0 1 1 5 2", "line 3: 5 numbers do not make whole waypoints"),
        ("a.movements", "0 1 1 9 2 2 5 3 3", "line 1: time goes back from 9 to 5"),
        ("a.movements", "0 50 60 0 1 50 60 0 2 50 60 0", "line 1: .* make the first line #3D"),
        ("a.movements", "0 1 1\n0 nan 1", "line 2: 'nan' is not a number"),
        ("a.movements", "0 1 1e30", "line 1: a position is beyond the limit"),
        ("a.params", "x=1", "there is no a.movements"),
        ("a.one", "0 1 2\n", "line 1: the header must be"),
        ("a.one", ONE + "120 a 3", "line 6: expected `time id x y`"),
        ("a.one", ONE + "130 a 3 3", "line 6: time '130' is outside"),
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(0) setdest 1 2"', "line 8: `setdest` takes"),
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(0) setdest 1 2 3', "line 8: .* is not an ns-2"),
        ("a.tcl", NS2 + '$ns_ at 1 "$node_(4) setdest 1 2 3"', "line 8: node 4 has no `set X_`"),
        ("a.txt", "\n\n", "is empty"),
        ("a.txt", "Dear all,\nhello", "line 1: this is not a BonnMotion"),
        ("a.xlsx", b"PK\x03\x04\xff", "Save it as CSV"),
        ("a.gz", gzip.compress(BONNMOTION.encode(), mtime=0)[:-9], "damaged gzip"),
    ],
)
def test_a_broken_file_is_refused_with_its_line_and_cause(read, name, content, words):
    with pytest.raises(InputError, match=words):
        read(content, name)


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    with pytest.raises(InputError, match="limit of 1000 MB"):
        read_trace(tmp_path / "big.csv")


def test_limits_hold_for_unpacked_size_and_for_users(read, monkeypatch):
    monkeypatch.setattr("swarm_planner.mobility.formats.source.MAX_BYTES", 1000)
    monkeypatch.setattr("swarm_planner.mobility.formats.source.MAX_USERS", 1)
    with pytest.raises(InputError, match="holds more than the limit"):
        read(gzip.compress(b"0 1 1 " * 1000), "a.gz")
    for text in (BONNMOTION, ONE, NS2):
        with pytest.raises(InputError, match="limit of 1 users"):
            read(text, "a.txt")
