import gpxpy
import numpy as np
import pytest

from swarm_planner.errors import InputError
from swarm_planner.mobility.files import read_trace


def track(*minutes, name="Zoë"):
    points = (
        f'<trkpt lat="52.{m:03}" lon="8"><time>2024-03-21T14:{m:02}:00Z</time></trkpt>\n' for m in minutes
    )
    return f"<trk><name>{name}</name><trkseg>\n{''.join(points)}</trkseg></trk>\n"


def gpx(*tracks, encoding="UTF-8"):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n<gpx version="1.1">\n{"".join(tracks)}</gpx>'


@pytest.mark.parametrize("name", ["around-visnjan-with-car", "track-with-empty-segment"])
def test_a_recorded_track_reads_as_gpxpy_reads_it(reference_data, name):
    path = reference_data / "gpx" / f"{name}.gpx"
    points = [point for point, *_ in gpxpy.parse(path.read_text()).walk() if point.time]
    trace = read_trace(path)
    positions = trace.positions([point.time.timestamp() - trace.start for point in points])[:, 0]
    expected = [points[0].distance_2d(point) for point in points]
    assert np.linalg.norm(positions - positions[0], axis=1) == pytest.approx(expected, rel=0.005)


def test_tracks_are_one_user_unless_they_overlap_in_time(read):
    assert read(gpx(track(0, 1), track(2, 3, name="b")), "a.gpx").ids == ("a",)
    together = gpx(track(0, 2), track(1, 3, name="b"), encoding="ISO-8859-1")
    assert read(together.encode("latin-1"), "a.gpx").ids == ("a/Zoë", "a/b")


def test_a_folder_has_a_user_for_each_file(tmp_path):
    for name, text in {
        "b.GPX": gpx(track(5, 9)),
        "a.gpx": gpx(track(0, 6)),
        "c.gpx": gpx(),
        "._a.gpx": "?",
    }.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    trace = read_trace(tmp_path)
    assert (trace.ids, trace.duration) == (("a", "b"), 540)
    assert np.isnan(trace.positions([60, 330, 500])[..., 0]).tolist() == [[0, 1], [0, 0], [1, 0]]
    assert trace.notes[0].startswith("c.gpx: Skipped")


def test_a_folder_with_no_tracks_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"no \.gpx files"):
        read_trace(tmp_path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (gpx(track(0, 1))[:-20], "line 6: not valid XML"),
        (gpx(track(0, 1)).replace("14:01", "noon"), "line 5: time .* is not a time"),
        (gpx(track(0, 1)).replace(' lon="8"', ""), "line 4: a track point needs both"),
        (gpx('<wpt lat="1" lon="2"/>'), "no track point has a time"),
        ("<kml/>", "<kml> is not GPX"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "entities"),
    ],
)
def test_broken_gpx_is_refused_with_its_line_and_cause(read, content, words):
    with pytest.raises(InputError, match=words):
        read(content, "a.gpx")
