"""Snapshots and an animation of an offline run, as in the paper's figs. 2 and 4."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.study.playback import Playback
from swarm_planner.view import palette

ANIMATION_FRAMES = 300
_FRAME_MS = 70
_UAV, _START = "#d7191c", "#b4b8be"
_CLUSTERS = (*palette.CLUSTERS, "#882255", "#332288", "#999933")  # enough for the paper's ten
_KEY: dict[str, dict[str, Any]] = {
    "UAV": {"ls": "", "marker": "^", "color": _UAV},
    "where it began": {"ls": "", "marker": "^", "color": _START},
    "its latest path": {"color": palette.INK, "linewidth": 0.9},
    "user, by cluster": {"ls": "", "marker": "o", "color": _CLUSTERS[0], "ms": 5},
    "user not served": {"ls": "", "marker": "o", "color": _CLUSTERS[0], "ms": 5, "fillstyle": "none"},
}
_DEPOT: dict[str, Any] = {"ls": "", "marker": "s", "color": palette.INK, "ms": 9, "fillstyle": "none"}
_NOT_FOUND: dict[str, Any] = {"ls": "", "marker": "x", "color": palette.INK, "ms": 4}


class _Map:
    """One panel, in km. `show` changes the `artists` and nothing else."""

    def __init__(self, axes: Axes, playback: Playback) -> None:
        self._playback = playback
        area = Area(*playback.area.tolist())
        self._diameter = area.diameter
        steps = np.linalg.norm(np.diff(playback.uavs, axis=0, prepend=playback.uavs[:1]), axis=2)
        self._flown = np.cumsum(steps, axis=0, dtype=float)  # (F, N) m
        self._colours = to_rgba_array([*_CLUSTERS, palette.NO_CLUSTER])
        left, bottom, right, top = np.array(area.inset(-area.diameter / 50)) / 1000
        axes.set(xlim=(left, right), ylim=(bottom, top), xlabel="x, km", ylabel="y, km", aspect="equal")
        axes.ticklabel_format(useOffset=False)
        starts, width = playback.uavs[0] / 1000, float(playback.cell_range) / 500
        x, y = starts.T
        axes.scatter(x, y, s=45, marker="^", color=_START)
        self._cells = EllipseCollection(
            width, width, 0, units="xy", offsets=starts, offset_transform=axes.transData
        )
        self._cells.set(facecolor=(_UAV, 0.04), edgecolor=(_UAV, 0.25), linewidth=0.6)
        self._paths = LineCollection([], colors=palette.INK, linewidths=0.9)
        for collection in (self._cells, self._paths):
            axes.add_collection(collection, autolim=False)
        self._arrows = axes.quiver(
            x, y, 0 * x, 0 * y, color=palette.INK, pivot="mid", units="inches", zorder=2
        )
        self._arrows.scale, self._arrows.width, self._arrows.minlength = 10, 0.018, 0
        dot = min(max(2500 / len(playback.user_ids), 2), 22)
        self._users = axes.scatter([], [], s=dot, linewidths=dot / 22, zorder=3)
        self._uavs = axes.scatter(x, y, s=75, marker="^", color=_UAV, edgecolors="white", zorder=4)
        self._title = axes.set_title("0", fontsize=10)
        if playback.depots is not None:
            axes.plot(*playback.depots.T / 1000, **_DEPOT)
        (self._hidden,) = axes.plot([], [], zorder=3, **_NOT_FOUND)
        self._charges = [
            axes.annotate("", (0, 0), (6, 3), textcoords="offset points", size=7, color=_UAV, zorder=5)
            for _ in (starts if playback.charge is not None else ())
        ]
        drawn = (self._cells, self._paths, self._arrows, self._users, self._hidden, self._uavs)
        self.artists = (*drawn, *self._charges, self._title)

    def show(self, frame: int) -> None:
        playback = self._playback
        scene, up = playback.scene(frame), playback.airborne[frame]
        if playback.found is not None:
            self._hidden.set_data(*playback.users[frame, ~playback.found[frame]].T / 1000)
        if playback.charge is not None:
            for uav, label in enumerate(self._charges):
                label.xy = tuple(scene.drones[uav, :2] / 1000)
                label.set_text(f"{playback.charge[frame, uav]:.0%}" if up[uav] else "")
        colours = self._colours[np.where(scene.labels < 0, -1, scene.labels % len(_CLUSTERS))]
        self._users.set_offsets(scene.users / 1000)
        self._users.set(edgecolor=colours, facecolor=np.where(np.c_[scene.served], colours, 1.0))
        for collection in (self._cells, self._uavs):
            collection.set_offsets(scene.drones[up, :2] / 1000)
        paths = [
            self._path(frame, uav) if up[uav] else scene.drones[[uav], :2] / 1000 for uav in range(len(up))
        ]
        self._paths.set_segments(paths)
        arrows = np.array([_arrow(path, self._diameter / 40_000) for path in paths]).reshape(-1, 4)
        self._arrows.set_offsets(arrows[:, :2])
        self._arrows.set_UVC(*arrows[:, 2:].T)
        seconds, share = round(float(self._playback.times[frame])), self._playback.coverage[frame]
        served = "no users" if math.isnan(share) else f"{share:.0%} of users served"
        self._title.set_text(f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}, {served}")

    def _path(self, frame: int, uav: int) -> Floats:
        """From the start while that is short enough to follow by eye, and later just the end of it."""
        flown = self._flown[frame, uav]
        tail = max(2 * self._diameter - flown, self._diameter / 3)
        first = np.searchsorted(self._flown[:, uav], flown - tail)
        return self._playback.uavs[first : frame + 1, uav] / 1000


def _arrow(path: Floats, gap: float) -> tuple[float, ...]:
    """The place and unit direction of an arrowhead, at least `gap` short of the path's end."""
    clear = np.flatnonzero(np.hypot(*(path - path[-1]).T) > gap)
    if not len(clear):
        return (*path[-1], 0.0, 0.0)
    way = path[clear[-1] + 1] - path[clear[-1]]
    return (*path[clear[-1]], *(way / np.hypot(*way)))


def _sheet(playback: Playback, title: str, panels: int, dpi: int) -> tuple[Figure, list[_Map]]:
    columns = 2 if panels == 4 else min(panels, 3)
    rows = math.ceil(panels / columns)
    width, height = Area(*playback.area.tolist()).size
    tall = min(max(5.2 * height / width, 1.5), 7) + 0.7
    figure = Figure(figsize=(6 * columns, tall * rows + 0.8), dpi=dpi, layout="constrained")
    figure.suptitle(title, parse_math=False)
    key = _KEY | ({} if playback.depots is None else {"depot": _DEPOT})
    key |= {} if playback.found is None else {"user not found": _NOT_FOUND}
    handles = [Line2D([], [], label=label, **style) for label, style in key.items()]
    figure.legend(
        handles=handles, loc="outside lower center", ncols=5, frameon=False, fontsize=8, columnspacing=0.8
    )
    return figure, [_Map(figure.add_subplot(rows, columns, panel + 1), playback) for panel in range(panels)]


@contextmanager
def _any_script() -> Iterator[None]:
    """A letter of a trace's name that the font lacks is drawn as a box, which needs no warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


@_any_script()
def draw_snapshots(path: Path, playback: Playback, times: Sequence[float], title: str) -> None:
    """One panel for each of `times`, s, which shows the nearest frame."""
    figure, maps = _sheet(playback, title, len(times), dpi=130)
    for panel, time in zip(maps, times, strict=True):
        panel.show(int(np.argmin(np.abs(playback.times - time))))
    figure.savefig(path)


@_any_script()
def draw_animation(path: Path, playback: Playback, title: str) -> None:
    """A GIF of the whole run."""
    images = _frames(playback, title)
    next(images).save(path, save_all=True, append_images=images, duration=_FRAME_MS, loop=0, optimize=False)


def _frames(playback: Playback, title: str) -> Iterator[Image.Image]:
    figure, (panel,) = _sheet(playback, title, 1, dpi=90)
    canvas, last = FigureCanvasAgg(figure), len(playback.times) - 1
    panel.show(last)
    canvas.draw()
    figure.set_layout_engine("none")
    sample = _image(canvas)
    for column, colour in enumerate((*_CLUSTERS, palette.NO_CLUSTER)):  # the last frame may lack some
        sample.paste(colour, (column, 0, column + 1, 50))
    colours = sample.quantize(method=Image.Quantize.MAXCOVERAGE)
    for artist in panel.artists:
        artist.set_animated(True)
    canvas.draw()
    backdrop = canvas.copy_from_bbox(figure.bbox)
    for frame in [*range(0, last, math.ceil(last / ANIMATION_FRAMES)), last]:
        panel.show(frame)
        canvas.restore_region(backdrop)
        for artist in panel.artists:
            figure.draw_artist(artist)
        yield _image(canvas).quantize(palette=colours, dither=Image.Dither.NONE)


def _image(canvas: FigureCanvasAgg) -> Image.Image:
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
