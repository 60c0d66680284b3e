import contextlib

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from swarm_planner.errors import InputError

from .test_gpx import gpx, track
from .test_simulator_files import BONNMOTION, NS2_MOVE, ONE

CLEAN = "id,time,x,y\n1,0,1000.5,20\n2,0,7,8\n1,60,1060.5,80\n2,60,7,8\n"
MARCH_21 = 1_711_029_600  # 2024-03-21 14:00 UTC


def at(*times, heading="time"):
    return f"id;{heading};x;y\n" + "".join(f"a;{time};{10 * row};0\n" for row, time in enumerate(times))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1000", "1.000").replace("1060", "1\u00a0060"),
        CLEAN.replace("1000.5", '"1,000.5"'),
        "# " + CLEAN.replace(",", "  "),
        '"Walk, 21 March",,,\n\n' + CLEAN.replace("\n", "\n,,,\n\n"),
        CLEAN + CLEAN,
        CLEAN.replace("\n1,", "\n1.0,", 1),
        CLEAN.replace("id,time,x,y", "User ID, Time (s), posX, Northing [m]"),
        'Y,note,t_min,node,x_km\n20,"a\nb",0,1,1.0005\n8,,0,2,.007\n80,,1,1,1.0605\n8,,1,2,.007',
        "id,user,time,x,y\n1,1,0,1000.5,20\n2,2,0,7,8\n3,1,60,1060.5,80\n4,2,60,7,8\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    trace = read(content)
    assert (trace.ids, trace.duration) == (("1", "2"), 60)
    assert trace.area == pytest.approx((7, 8, 1060.5, 80))
    np.testing.assert_allclose(trace.positions(30), [[[1030.5, 50], [7, 8]]])


@pytest.mark.parametrize(
    "content",
    [
        at("2024-03-21T14:00:00Z", "2024-03-21T15:01:00.000+01:00"),
        at("2024-03-21 09:00:00 -0500", "2024-03-21 14:01 UTC"),
        at("21/03/2024 14:00", "21.03.24 14:01"),
        at("3/21/2024 2:00:00 PM", "Mar 21, 2024, 2:01 pm"),
        at("Thu, 21 Mar 2024 14:00:00 GMT", "20240321T140100Z"),
        at(20240321140000, 20240321140100),
        at(MARCH_21, MARCH_21 + 60),
        at(MARCH_21 * 1000, (MARCH_21 + 60) * 1000),
        at(MARCH_21 * 10**9, (MARCH_21 + 60) * 10**9),
        at("2024-03-21;14:00:00", "2024-03-21;14:01:00", heading="Date;Time"),
    ],
)
def test_times_are_read_in_any_common_spelling(read, content):
    trace = read(content)
    assert (trace.start, trace.duration) == (MARCH_21, 60)


@pytest.mark.parametrize(
    ("content", "setting", "value", "duration"),
    [
        (at("01/02/2024 10:00", "01/03/2024 10:00"), "date_order", "month-first", 86_400),
        (at("45372,5", "45372,75"), "time_unit", "d", 21_600),
        (at("1.000", "2.000"), "decimal", "comma", 1000),
        (at("0;0", "5;9", heading="time;timestamp"), "columns", {"time": "Timestamp"}, 9),
        (at(0, 5, heading="moment"), "columns", {"time": "moment"}, 5),
        ("id,t,x,y\na,0,8.01,52.1\na,99,8.02,52.1", "columns", {"longitude": "x", "latitude": "y"}, 99),
    ],
)
def test_an_ambiguous_table_names_the_setting_that_settles_it(read, content, setting, value, duration):
    with pytest.raises(InputError, match=rf"line \d: .*trace\.{setting}"):
        read(content)
    assert read(content, **{setting: value}).duration == duration


def test_one_telling_date_settles_the_order_of_all(read):
    assert read(at("12/03/2024 23:59", "13/03/2024 00:01")).duration == 120


def test_degrees_become_metres_even_across_the_date_line(read):
    trace = read("id,t,lat,lon\na,0,60,179.99\na,600,60.01,-179.99\n")
    # On WGS 84 at 60 degrees north, a degree is 55,800 m east and 111,412 m north.
    assert np.diff(trace.positions([0, 600])[:, 0], axis=0)[0] == pytest.approx([1116, 1114.1], abs=0.5)


def test_the_origin_can_be_set(read):
    trace = read("id,t,lat,lon\na,0,52,8\na,600,52.01,8\n", origin=(52, 8))
    assert trace.positions(0)[0, 0] == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN + "1,90,10,5,20,5", "line 6: the header has 4 fields, but this row has 6"),
        (CLEAN + "1,90,10", "line 6: the header has 4 fields"),
        (CLEAN + "\n1,90,1O,5", "line 7: x '1O' is not a number"),
        (CLEAN + "1,90,inf,5", "line 6: x 'inf' is not a number"),
        (CLEAN + '1,90,"10,5",5', "line 6: x '10,5' is not a number with a decimal point"),
        (CLEAN + ",90,1,5", "line 6: the id is empty"),
        (CLEAN + "1,,1,5", "line 6: the time is empty"),
        (CLEAN + "Total,120,2075,116", "line 6: id 'Total' looks like a summary"),
        ('t,x,y,id\n0,1,1,"a\n5,9,9,a\n', "line 2: a quote is left open"),
        ("id,t,lat,lon\na,0,120,30", "line 2: latitude '120' is not between"),
        ("id,t,x,y\n", "line 1: there are no rows"),
        ("1,0,5,5\n1,9,6,6", "line 1: .* nor a table with a header"),
        (at("2024-02-30 10:00"), "line 2: time '2024-02-30 10:00' is not a time"),
        (at("2024-03-21 10:00Z", "2024-03-21 10:01Z", "2024-03-21 10:02"), "line 4: .* no time zone"),
        (at("23:59:00", "00:01:00"), "line 3: .* Add the dates"),
        (at("13/03/2024 10:00", "03/14/2024 10:00"), "line 3: .* not a day-first date"),
        (at(0, 1, MARCH_21, MARCH_21 + 1), "limit of 10 years"),
    ],
)
def test_a_broken_table_is_refused_with_its_line_and_cause(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content)


def test_lines_are_counted_right_in_a_long_table(read):
    rows = "".join(f"walker-with-a-long-name,{time},1000.25,2000.25\n" for time in range(45_000))
    with pytest.raises(InputError, match="line 45002: y 'x'"):
        read(f"id,t,x,y\n{rows}a,0,0,x")


SAMPLES = [CLEAN, at("2024-03-21T14:00Z", "2024-03-21T14:01Z"), BONNMOTION, ONE, NS2_MOVE, gpx(track(0, 1))]


@settings(max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 250),
    st.integers(0, 12),
    st.text(',;"\n .-e9:#<', max_size=4) | st.sampled_from(["1e308", "nan", "9" * 30]),
)
def test_a_damaged_file_gives_a_sound_trace_or_an_input_error(read, text, place, cut, patch):
    place %= len(text)
    with contextlib.suppress(InputError):
        trace = read(text[:place] + patch + text[place + cut :], "any")
        assert np.isfinite([trace.duration, *trace.area]).all()
        assert (trace.area.size > 0).all()
        assert trace.positions(0).shape == (1, len(trace.ids), 2)
