import json

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from swarm_planner.errors import InputError
from swarm_planner.view.city import load_city
from swarm_planner.view.geojson import MAX_BYTES
from swarm_planner.view.osm_tags import height_of
from swarm_planner.view.settings import CitySettings
from swarm_planner.view.shapes import signed_area


def square(x=8.0, y=60.0, side=0.001):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(kind, coordinates, **tags):
    return {"type": "Feature", "properties": tags, "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


HOUSE = feature("Polygon", [square()])


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        path = tmp_path / "map.geojson"
        path.write_text(text, encoding=encoding)
        return load_city(CitySettings(file=path))

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_degrees_become_metres_around_the_origin(load, encoding):
    city = load(collection(HOUSE), encoding)
    # At 60° north a degree is 55.800 km of longitude and 111.412 km of latitude.
    expected = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (27.900, 55.706)
    np.testing.assert_allclose(city.buildings[0].footprint[0], expected, atol=0.01)
    np.testing.assert_allclose(city.area.centre, 0)


def test_a_map_may_straddle_the_antimeridian(load):
    city = load(collection(feature("MultiPolygon", [[square(179.998, 0)], [square(-179.999, 0)]])))
    west, east = (building.footprint[0].mean(axis=0) for building in city.buildings)
    np.testing.assert_allclose(east - west, (334, 0), atol=0.5)


def test_holes_are_kept_and_any_winding_is_put_right(load):
    outline = [[*corner, 12.0] for corner in square()[::-1]]
    city = load(collection(feature("Polygon", [outline, square(8.00025, 60.00025, 0.0005)[:-1]])))
    outer, hole = map(signed_area, city.buildings[0].footprint)
    assert outer > 0
    assert hole == pytest.approx(-outer / 4, rel=1e-3)


def test_what_is_not_a_building_is_not_built(load):
    city = load(
        collection(
            HOUSE,
            feature("LineString", square()),
            feature("Point", [8, 60]),
            feature("Polygon", []),
            feature("Polygon", [square()[:2]]),
            {"type": "Feature", "properties": None, "geometry": None},
            feature("Polygon", [square()], building="no"),
            feature("Polygon", [square()], landuse="residential"),
            feature("Polygon", [square()], natural="water"),
            feature("Polygon", [square()], leisure="park", building=None),
        )
    )
    assert (len(city.buildings), len(city.water), len(city.parks)) == (1, 1, 1)


@pytest.mark.parametrize("document", [HOUSE, HOUSE["geometry"], [HOUSE]])
def test_a_feature_needs_no_collection(load, document):
    assert len(load(json.dumps(document)).buildings) == 1


def test_named_points_become_the_places(load):
    points = feature("Point", [8.0005, 60.0005], Name=" Café\n$x$"), feature("Point", [8, 60], name=7)
    places = load(collection(HOUSE, *points)).places
    assert places.names == ("Café $x$", "7")
    np.testing.assert_allclose(places.positions, [(0, 0), (-27.9, -55.7)], atol=0.02)


@pytest.mark.parametrize(
    ("tags", "metres"),
    [
        ({"height": 12.5}, 12.5),
        ({"height": "12 m", "building:levels": "9"}, 12),
        ({"height": "12,5M"}, 12.5),
        ({"height": "100 ft"}, 30.48),
        ({"height": "7'6\""}, 2.286),
        ({"building:levels": "3;5"}, 15),
        ({"building:levels": "3-4"}, 12),
        ({"height": "tall", "building:levels": 2.0}, 6),
        ({"height": "-4"}, 10),
        ({"height": float("nan")}, 10),
        ({"height": 99999}, 10),
    ],
)
def test_heights_are_read_as_mappers_write_them(tags, metres):
    assert height_of(tags) == pytest.approx(metres)


def test_the_source_is_credited(load):
    from_osm = feature("Polygon", [square()], building="yes")
    assert load(collection(HOUSE)).attribution == ""
    assert "OpenStreetMap" in load(collection(from_osm)).attribution
    assert load(collection(from_osm, attribution="Town survey")).attribution == "Town survey"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1, column 1 is not valid JSON"),
        ('{\n"type": }', "line 2, column 9 is not valid JSON"),
        ("[" * 200_000, "nested too deeply|not valid JSON"),
        ('{"elements": []}', "not GeoJSON"),
        ('{"type": "FeatureCollection"}', 'no list of "features"'),
        (collection(feature("Point", [8, 60], name="A")), "no buildings"),
        (collection(HOUSE, feature("Polygon", [square(434000, 5791000, 9)])), "feature 2: .434000, 5791000"),
        (collection(feature("Polygon", [square(float("nan"))])), "feature 1: .nan, 60"),
        (collection(feature("Polygon", square())), "feature 1: this is not a valid"),
        (collection(HOUSE, 3), "feature 2: this is not a valid"),
        (collection(HOUSE, feature("Polygon", [square(9.0)])), "spans 56 km"),
        (collection(HOUSE, feature("Polygon", [square(-172.0, -60.0)])), "over the limit of 50 km"),
        (" " * (MAX_BYTES + 1), "limit of 20 MB"),
    ],
    ids=range(13),
)
def test_a_bad_map_gets_one_line_that_names_the_cause(load, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        load(text)
    assert "map.geojson" in str(refusal.value)
    assert "\n" not in str(refusal.value)


def test_a_real_map_gets_well_spread_places(reference_data):
    city = load_city(CitySettings(file=reference_data / "maps" / "osnabrueck-centre.geojson"))
    assert len(city.buildings) == 3591  # two more footprints are tagged building=no
    np.testing.assert_allclose(city.area.size, 3250, atol=100)
    assert len(city.places.names) == 25
    assert pdist(city.places.positions).min() > 300
