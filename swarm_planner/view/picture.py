"""A flight in one picture, after fig. 5 of Cui et al. (arXiv 2307.02988)."""

import math
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.view import basemap, palette
from swarm_planner.view.scene import Scene
from swarm_planner.view.shapes import City
from swarm_planner.view.trails import draw_trail, even_steps

# The page, in inches: the map on the left; one small map for each drone and the legend on the right.
_WIDTH, _HEIGHT, _MARGIN = 13.6, 9.3, 0.3
_MAP = 7.9
_SIDE_LEFT = _MAP + 2 * _MARGIN
_SIDE = _WIDTH - _SIDE_LEFT - _MARGIN
_MAX_SMALL_MAPS = 16
_STYLE: dict[Any, Any] = {"text.parse_math": False, "text.color": palette.INK, "font.size": 10}


def draw_picture(
    path: Path, city: City, scene: Scene, trails: Sequence[Floats], *, title: str, caption: str
) -> None:
    """Write a PNG. `trails` holds each drone's (T, 2) positions in city metres, oldest first."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name in a script that the font lacks shows as boxes, which says enough.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = compose(city, scene, trails, title=title, caption=caption)
        figure.savefig(path, format="png", dpi=140, pil_kwargs={"compress_level": 3})


def compose(city: City, scene: Scene, trails: Sequence[Floats], *, title: str, caption: str) -> Figure:
    figure = Figure(figsize=(_WIDTH, _HEIGHT))
    view = _view(city, [scene.users, scene.drones[:, :2], *trails])
    span = view.size[0]
    steps = [even_steps(trail, span / 250) for trail in trails]

    axes = _square(figure, _MARGIN, _MARGIN, _MAP)
    basemap.draw_land(axes, city, view)
    basemap.draw_town(axes, city, 72 * _MAP / span)
    basemap.name_places(axes, city, view)
    basemap.draw_scale_bar(axes, view)
    for index, trail in enumerate(steps):
        colour, phase = palette.drone_colour(index), (index + 0.5) / len(steps)
        draw_trail(axes, trail, colour, width=1.8, arrow=span / 90, every=80, phase=phase)
    _draw_users(axes, scene)
    if scene.pads is not None:
        axes.scatter(*_xy(scene.pads), s=260, marker="s", c="none", edgecolors=palette.INK, zorder=6)
    _draw_drones(axes, scene, span)
    _draw_small_maps(figure, city, scene, steps, view)
    _draw_legend(figure, scene)

    left = _MARGIN / _WIDTH
    figure.text(left, 1 - 0.5 / _HEIGHT, basemap.shorten(title, 78), fontsize=19, fontweight="bold")
    lines = [line for paragraph in caption.splitlines() for line in textwrap.wrap(paragraph, 150)]
    size = 11 * min(1, 2 / max(len(lines), 1))  # there is room for two lines at full size
    figure.text(left, 1 - 0.66 / _HEIGHT, "\n".join(lines), fontsize=size, va="top", color="#555b64")
    credit = basemap.shorten(city.attribution, 140)
    figure.text((_MARGIN + _MAP) / _WIDTH, 0.13 / _HEIGHT, credit, fontsize=7.5, ha="right")
    return figure


def _view(city: City, groups: list[Floats]) -> Area:
    """The smallest square around the city and everything drawn on it."""
    points = np.vstack([city.area.low, city.area.high, *(group.reshape(-1, 2) for group in groups)])
    points = points[np.isfinite(points).all(axis=1)]
    low, high = points.min(axis=0), points.max(axis=0)
    middle, half = (low + high) / 2, (high - low).max() / 2
    return Area(*(middle - half), *(middle + half))


def _square(figure: Figure, left: float, bottom: float, side: float) -> Axes:
    return figure.add_axes((left / _WIDTH, bottom / _HEIGHT, side / _WIDTH, side / _HEIGHT))


def _xy(points: Floats) -> tuple[Floats, Floats]:
    return points[:, 0], points[:, 1]


def _user_colours(scene: Scene) -> Floats:
    labels, inverse = np.unique(scene.labels, return_inverse=True)
    return np.array([palette.rgb(palette.cluster_colour(label)) for label in labels]).reshape(-1, 3)[inverse]


def _draw_users(axes: Axes, scene: Scene) -> None:
    size = float(np.clip(8000 / max(len(scene.users), 1), 4, 30))
    colours = _user_colours(scene)
    found = np.ones(len(colours), bool) if scene.found is None else scene.found
    for rows, marker in ((found, "o"), (~found, "D")):
        dots = axes.scatter(*_xy(scene.users[rows]), s=size, c=colours[rows], marker=marker, zorder=5)
        dots.set(edgecolors="white", linewidths=size / 50)
    ring = {"facecolors": "none", "edgecolors": palette.UNCOVERED, "linewidths": size / 28}
    axes.scatter(*_xy(scene.users[found & ~scene.served]), s=2 * size, zorder=5).set(**ring)
    axes.scatter(*_xy(scene.centroids), s=55, marker="P", c=palette.INK, edgecolors="white", zorder=6)


def _draw_drones(axes: Axes, scene: Scene, span: float) -> None:
    for index, (name, (x, y, _)) in enumerate(zip(scene.names, scene.drones, strict=True)):
        if not np.isfinite(x + y):
            continue
        colour = palette.drone_colour(index)
        wash = (*palette.rgb(colour), min(0.06, 0.2 / len(scene.names)))
        axes.add_patch(Circle((x, y), scene.cell_range, fc=wash, ec=colour, ls=(0, (5, 3)), lw=1, zorder=2))
        rotors = (x, y) + span / 175 * np.array([(1, 1), (-1, -1), (1, -1), (-1, 1)])
        axes.scatter(*_xy(rotors), s=32, c="white", edgecolors=colour, linewidths=1.3, zorder=7)
        axes.plot(*rotors[:2].T, *rotors[2:].T, color=colour, lw=1.4, zorder=8)
        tag = {"boxstyle": "round,pad=0.25", "fc": colour, "ec": "white", "lw": 0.8}
        style = {"color": "white", "fontweight": "bold", "fontsize": 9, "bbox": tag}
        beside = y + span / 18 if y + span / 12 < axes.get_ylim()[1] else y - span / 15
        charge = math.nan if scene.charge is None else scene.charge[index]
        label = basemap.shorten(name, 16) + ("" if math.isnan(charge) else f" {charge:.0%}")
        axes.text(x, beside, label, style, ha="center", clip_on=True, zorder=8)


def _draw_small_maps(figure: Figure, city: City, scene: Scene, steps: list[Floats], view: Area) -> None:
    """Drones fly the same lanes, so only a map of its own shows where one of them went."""
    shown = steps[:_MAX_SMALL_MAPS]
    columns, gap = max(1, math.ceil(math.sqrt(len(shown)))), 0.12
    side = (_SIDE + gap) / columns - gap
    colours = _user_colours(scene)
    for index, (name, trail) in enumerate(zip(scene.names, shown, strict=False)):
        row, column = divmod(index, columns)
        top = _MARGIN + _MAP - row * (side + gap)
        axes = _square(figure, _SIDE_LEFT + column * (side + gap), top - side, side)
        colour = palette.drone_colour(index)
        basemap.draw_land(axes, city, view)
        axes.scatter(*_xy(scene.users), s=side**2, c=colours, linewidths=0, zorder=2)
        draw_trail(axes, trail, colour, width=1.4, arrow=view.size[0] / 34, every=70)
        axes.scatter(*_xy(trail[:1]), s=28, c="white", edgecolors=colour, marker="s", zorder=5)
        axes.scatter(*_xy(trail[-1:]), s=48, c=colour, edgecolors="white", zorder=5)
        style = {"color": colour, "fontweight": "bold", "path_effects": basemap.HALO}
        label = basemap.shorten(name, 48 // columns)
        axes.text(0.04, 0.96, label, style, va="top", transform=axes.transAxes, clip_on=True, zorder=6)


def _draw_legend(figure: Figure, scene: Scene) -> None:
    def mark(marker: str, face: str, edge: str, size: float = 8) -> Line2D:
        return Line2D([], [], ls="", marker=marker, mfc=face, mec=edge, ms=size)

    labels, counts = np.unique(scene.labels, return_counts=True)
    entries = {
        f"{f'Cluster {label + 1}' if label >= 0 else 'No cluster'} ({count:,})": mark(
            "o", palette.cluster_colour(label), "white"
        )
        for label, count in zip(labels[:7], counts, strict=False)
    }
    if len(labels) > 7:
        entries[f"and {len(labels) - 7} more clusters"] = mark("", "none", "none")
    entries[f"Not covered ({(~scene.served).sum():,})"] = mark("o", "none", palette.UNCOVERED)
    if scene.found is not None:
        entries[f"Not found ({(~scene.found).sum():,})"] = mark("D", palette.NO_CLUSTER, "white", 7)
    flying = {
        "Cluster centre": mark("P", palette.INK, "white", 9),
        f"Cell, {scene.cell_range:,.0f} m radius": Line2D([], [], color=palette.INK, ls=(0, (5, 3)), lw=1),
        "Trail, darker is later": Line2D([], [], color=palette.INK, marker=">", ms=6),
        "Start of trail": mark("s", "white", palette.INK, 6),
        "End of trail": mark("o", palette.INK, "white"),
    }
    if scene.pads is not None:
        flying["Pad"] = mark("s", "none", palette.INK, 11)
    top = (_MARGIN + _MAP - _SIDE - 0.2) / _HEIGHT
    for left, heading, group in ((0.0, "Users", entries), (_SIDE / 2 + 0.06, "Drones", flying)):
        figure.legend(
            group.values(),
            group.keys(),
            title=heading,
            title_fontproperties={"weight": "bold", "size": 11},
            alignment="left",
            loc="upper left",
            bbox_to_anchor=((_SIDE_LEFT + left) / _WIDTH, top),
            borderaxespad=0,
            labelspacing=0.9 if len(entries) <= 6 else 0.5,
            frameon=False,
        )
