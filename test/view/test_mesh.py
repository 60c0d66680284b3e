import numpy as np
import pytest

from swarm_planner.view import mesh
from swarm_planner.view.built_in_city import built_in_city
from swarm_planner.view.shapes import Building, Road, signed_area

U_SHAPE = np.array([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], float)
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)], float)


@pytest.mark.parametrize(("footprint", "area"), [((U_SHAPE,), 7), ((2 * SQUARE, SQUARE[::-1]), 12)])
def test_roof_and_walls_face_outwards_and_enclose_the_volume(footprint, area):
    buildings = [Building(footprint, 5.0)]
    roof = mesh.roofs(buildings)
    assert np.abs(mesh.normals(roof)).sum() / 2 == pytest.approx(area)
    # The divergence theorem; the floor, at z = 0, adds nothing.
    assert np.linalg.det(np.vstack([roof, mesh.walls(buildings)])).sum() / 6 == pytest.approx(5 * area)


def test_every_roof_of_the_city_covers_just_its_footprint():
    buildings = built_in_city().buildings
    footprints = sum(signed_area(ring) for building in buildings for ring in building.footprint)
    assert mesh.normals(mesh.roofs(buildings))[:, 2].sum() / 2 == pytest.approx(footprints)


def test_a_road_has_its_width():
    road = Road(np.array([(0, 0), (30, 40), (60, 80)], float), 8.0)
    assert mesh.normals(mesh.ribbons([road]))[:, 2].sum() / 2 == pytest.approx(800)
