"""The city as a quiet backdrop on Matplotlib axes whose units are city metres."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.path import Path
from matplotlib.patheffects import withStroke

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.view import palette
from swarm_planner.view.shapes import City, Polygon, Road
from swarm_planner.view.words import shorten

HALO = [withStroke(linewidth=2.6, foreground="white")]
_ROOFS = LinearSegmentedColormap.from_list("roofs", [palette.LOW_ROOF, palette.HIGH_ROOF])
_SHADOW_PER_METRE = np.array([0.16, -0.2])
_MAX_NAMES = 30


def draw_land(axes: Axes, city: City, view: Area) -> None:
    """Frame the square `view`, and draw the ground, parks and water."""
    axes.set(xlim=(view.x_min, view.x_max), ylim=(view.y_min, view.y_max), xticks=[], yticks=[])
    axes.set_facecolor(palette.GROUND)
    axes.spines[:].set_color(palette.SHADOW)
    _fill(axes, [_path(park) for park in city.parks], palette.PARK)
    _fill(axes, [_path(water) for water in city.water], palette.WATER)


def draw_town(axes: Axes, city: City, points_per_metre: float) -> None:
    """Roads at their true width, and buildings that darken and cast longer shadows with height."""

    def stroke(roads: Sequence[Road], colour: str, kerb: float = 0.0) -> None:
        widths = [(road.width + kerb) * points_per_metre for road in roads]
        lines = [road.points for road in roads]
        axes.add_collection(LineCollection(lines, linewidths=widths, colors=colour, zorder=1), autolim=False)

    stroke(city.bridges, palette.BRIDGE, kerb=12.0)
    stroke(city.roads + city.bridges, palette.ROAD)
    paths = [_path(building.footprint) for building in city.buildings]
    heights = np.array([building.height for building in city.buildings])
    shadows = [
        Path(path.vertices + share * height * _SHADOW_PER_METRE, path.codes)
        for path, height in zip(paths, heights, strict=True)
        for share in ((0.33, 0.67, 1.0) if height > 40 else (1.0,))
    ]
    _fill(axes, shadows, palette.SHADOW)
    # A map of footprints alone has no streets to set them off, so it needs stronger roofs.
    _fill(axes, paths, _ROOFS(np.clip(heights / 110 + (0 if city.roads else 0.45), 0, 1)))


def name_places(axes: Axes, city: City, view: Area) -> None:
    """Name the places in order, leaving out each that would cover an earlier one."""
    named = np.empty((0, 2))
    for name, position in zip(city.places.names, city.places.positions, strict=True):
        if len(named) == _MAX_NAMES:
            break
        if (np.abs(named - position) < view.size * (0.12, 0.025)).all(axis=1).any():
            continue
        named = np.vstack([named, position])
        x, y = position - (0, 0.046 * view.size[1])
        style = {"fontsize": 8.5, "fontstyle": "italic", "color": "#555b64", "path_effects": HALO}
        axes.text(x, y, shorten(name, 24), style, ha="center", va="center", clip_on=True, zorder=4.5)


def draw_scale_bar(axes: Axes, view: Area) -> None:
    longest = view.size[0] / 5
    decade = 10 ** np.floor(np.log10(longest))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= longest * 1.001)
    x, y = view.low + 0.03 * view.size
    axes.plot([x, x + length], [y, y], color=palette.INK, lw=2.5, solid_capstyle="butt", zorder=9)
    label = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    axes.text(x + length / 2, y + 0.01 * view.size[1], label, ha="center", path_effects=HALO, zorder=9)


def _path(polygon: Polygon) -> Path:
    codes: list[np.uint8] = []
    for ring in polygon:
        codes += [Path.MOVETO, *[Path.LINETO] * (len(ring) - 1), Path.CLOSEPOLY]
    return Path(np.concatenate([part for ring in polygon for part in (ring, ring[:1])]), np.array(codes))


def _fill(axes: Axes, paths: list[Path], colours: str | Floats) -> None:
    axes.add_collection(PathCollection(paths, facecolors=colours, linewidths=0, zorder=1), autolim=False)
