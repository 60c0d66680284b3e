"""The city, drawn once."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view import mesh, palette
from swarm_planner.view.blocks import box
from swarm_planner.view.page.stage import Stage, colours
from swarm_planner.view.shapes import City

_LAYER = 0.004  # stage units between flat things, so that they do not flicker through each other
_TALL = 45.0  # m


def draw_city(stage: Stage, city: City | None) -> None:
    """Without a city the ground has a grid."""
    # Even light costs a weak graphics card least. viser pales it, so these colours are deep.
    stage.scene.configure_default_lights(enabled=False, cast_shadow=False)
    stage.scene.configure_environment_map(None)
    stage.scene.add_light_ambient("/light", intensity=5.0)

    def draw(name: str, triangles: Floats, colour: str, level: int = 0) -> None:
        if len(triangles):
            stage.solid(f"/city/{name}", stage.place(triangles, level * _LAYER), colours(colour))

    ground = stage.area if city is None else city.area
    corners = np.vstack([ground.low, ground.high, stage.area.low, stage.area.high])
    low, high = corners.min(axis=0), corners.max(axis=0)
    draw("ground", mesh.flat([(box(*(low + high) / 2, *(high - low) / 2),)]), "#f7efdc", -5)
    if city is None:
        _draw_grid(stage)
        return
    draw("parks", mesh.flat(city.parks), "#a5cc8c", -4)
    draw("water", mesh.flat(city.water), "#74b2dc", -3)
    draw("roads", mesh.ribbons(city.roads), palette.ROAD, -2)
    draw("bridges", mesh.ribbons(city.bridges), "#b5b0a6", -1)
    roof = "#cfc6b4" if city.roads else "#a39a88"  # footprints alone have no streets to set them off
    draw("roofs", mesh.roofs(each for each in city.buildings if each.height < _TALL), roof)
    draw("towers", mesh.roofs(each for each in city.buildings if each.height >= _TALL), "#b9c2d4")
    walls = mesh.walls(city.buildings)
    east, north, _ = np.abs(mesh.normals(walls)).T
    draw("lit walls", walls[north >= east], "#a9a49b")
    draw("shaded walls", walls[north < east], "#93918e")


def grid_step(stage: Stage) -> float:
    """Metres between the lines of the grid."""
    longest = float(stage.area.size.max()) / 6
    decade = 10 ** np.floor(np.log10(longest))
    return float(max(step * decade for step in (1, 2, 5) if step * decade <= longest * 1.001))


def _draw_grid(stage: Stage) -> None:
    area, step = stage.area, grid_step(stage)
    paths = [[(x, area.y_min), (x, area.y_max)] for x in np.arange(area.x_min, area.x_max, step)]
    paths += [[(area.x_min, y), (area.x_max, y)] for y in np.arange(area.y_min, area.y_max, step)]
    stage.lines("/city/grid", stage.place(np.array(paths), 0.01), colours("#b5b0a6"), 0.016)
