import numpy as np
from matplotlib.path import Path

from swarm_planner.view.built_in_city import built_in_city
from swarm_planner.view.city import load_city
from swarm_planner.view.settings import CitySettings
from swarm_planner.view.shapes import signed_area

CITY = load_city(CitySettings())
CORNERS = np.vstack([building.footprint[0] for building in CITY.buildings])


def test_every_process_builds_the_same_city():
    again = built_in_city.__wrapped__()
    np.testing.assert_array_equal(np.vstack([b.footprint[0] for b in again.buildings]), CORNERS)


def test_the_city_fits_under_the_default_flight():
    assert CITY.area == (-1800, -1800, 1800, 1800)
    assert CITY.area.inset(1).contains(CORNERS).all()
    assert CITY.area.inset(300).contains(CITY.places.positions).all()
    assert max(building.height for building in CITY.buildings) < 200


def test_no_building_stands_in_water():
    assert not any(Path(water[0]).contains_points(CORNERS).any() for water in CITY.water)


def test_bridges_span_the_river_from_bank_to_bank():
    river = Path(CITY.water[0][0])
    assert len(CITY.bridges) >= 3
    for bridge in CITY.bridges:
        wet = river.contains_points(bridge.points)
        assert wet.any()
        assert not wet[[0, -1]].any()


def test_outlines_run_anticlockwise_and_holes_clockwise():
    for outline, *holes in [*CITY.water, *CITY.parks, *(b.footprint for b in CITY.buildings)]:
        assert signed_area(outline) > 0
        assert all(signed_area(hole) < 0 for hole in holes)


def test_the_centre_is_taller_than_the_rest():
    heights = np.array([building.height for building in CITY.buildings])
    central = np.array([np.hypot(*building.footprint[0][0]) < 500 for building in CITY.buildings])
    assert heights[central].mean() > 2 * heights[~central].mean()
