import numpy as np
import pytest

from swarm_planner.errors import InputError

TIMES = np.arange(0, 3000, 7)


def table(rows, heading="id,t,x,y"):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


def walks(step=10):
    return [(user, t, 500 * user + t, 100 * user) for user in range(3) for t in range(0, 3001, step)]


def test_order_and_repeats_change_nothing(read):
    rng = np.random.default_rng(0)
    rows = np.array(walks())
    ragged = read(table(rng.permutation(np.vstack([rows, rows[::7]]))))
    assert np.array_equal(ragged.positions(TIMES), read(table(rows)).positions(TIMES))
    assert ragged.notes[0].startswith("Dropped 129 fixes (lines ")


@pytest.mark.parametrize(
    ("step", "rows", "error"),
    [
        (10, [50], 2000),
        (10, [0, 300, 400, 402], 5000),
        (10, range(50, 70), 30_000),
        (10, [50], 1e300),
        (100, [9], 3000),
        (1000, [3], 1e7),
    ],
    ids=["one", "first and last", "burst", "absurd", "within the speed limit", "sparse"],
)
def test_wild_fixes_go_and_only_they(read, step, rows, error):
    log = np.array(walks(step), dtype=float)
    expected = read(table(np.delete(log, rows, axis=0)))
    log[rows, 3] += error
    trace = read(table(log))
    np.testing.assert_array_equal(trace.positions(TIMES), expected.positions(TIMES))
    assert trace.area == expected.area
    assert f"{rows[0] + 2}" in trace.notes[0]


@pytest.mark.parametrize(
    "extra",
    [(1, 500, -9000, 0), (1, 500, 1000, 140), ("ghost", 500, 4e6, 0), (1, -1e9, 500, 100), (1, 505, "", "")],
)
def test_a_stray_row_changes_neither_users_nor_area_nor_duration(read, extra):
    trace, clean = read(table([*walks(), extra])), read(table(walks()))
    assert (trace.ids, trace.area, trace.duration) == (clean.ids, clean.area, 3000)
    assert np.array_equal(trace.positions(TIMES), clean.positions(TIMES))
    assert "line 905" in trace.notes[0]


@pytest.mark.parametrize("wild", [(0, 0), (-52, -172)], ids=["no fix", "antipode"])
def test_wild_degrees_do_not_move_the_origin(read, wild):
    rows = [("a", t, 52 + t * 1e-5, 8) for t in range(0, 100, 10)]
    trace, clean = (read(table(each, "id,t,lat,lon")) for each in ([*rows, ("a", 55, *wild)], rows))
    assert (trace.origin, trace.area) == (clean.origin, clean.area)


def test_fast_travel_that_goes_somewhere_is_kept(read):
    rows = [("a", 10 * k, 900 * np.clip(k - 40, 0, 3), 0) for k in range(100)]
    assert read(table(rows)).waypoints.points[:, 0].tolist() == [row[2] for row in rows]


def test_a_log_that_is_mostly_too_fast_is_refused_not_thinned(read):
    text = table([("a", t, 5000 * t, 0) for t in range(20)])
    with pytest.raises(InputError, match=r"line \d+: .*trace.max_speed"):
        read(text)
    assert read(text, max_speed=None).area.x_max == 95_000


def test_a_user_is_absent_before_after_and_in_long_gaps(read):
    text = table([*walks(), *(("gappy", t, 0, 0) for t in (100, 110, 120, 400, 2000, 2010))])
    times = [99, 100, 300, 400, 401, 1999, 2000, 2010, 2011]
    assert np.isfinite(read(text).positions(times)[:, 3, 0]).tolist() == [0, 1, 1, 1, 0, 0, 1, 1, 0]
    assert np.isfinite(read(text, max_gap=60).positions(300)[0, :, 0]).tolist() == [1, 1, 1, 0]


def test_a_user_who_always_reports_rarely_is_present_throughout(read):
    assert np.isfinite(read(table(walks(1500))).positions(TIMES)).all()


def test_a_log_of_one_spot_still_has_an_area(read):
    assert read(table([("a", 0, 5, 5), ("a", 9, 5, 5)])).area == (-45, -45, 55, 55)
