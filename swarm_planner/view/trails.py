"""A drone's trail as a line that darkens with time, with arrowheads along it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from swarm_planner.arrays import Floats
from swarm_planner.view import palette

_MAX_STEPS = 3000
_ARROWHEAD = np.array([1.0, -0.8 + 0.7j, -0.35, -0.8 - 0.7j])  # in the complex plane, pointing east


def even_steps(trail: Floats, step: float) -> Floats:
    """The (T, 2) `trail` at even distances of about `step`, without its gaps and its hovering."""
    known = trail[np.isfinite(trail).all(axis=1)]
    if len(known) < 2:
        return known
    kept = [complex(*known[0])]
    for point in (known[:, 0] + 1j * known[:, 1]).tolist():
        if abs(point - kept[-1]) >= step:
            kept.append(point)
    flown = np.concatenate([[0.0], np.abs(np.diff(kept)).cumsum()])
    even = np.interp(np.linspace(0, flown[-1], min(int(flown[-1] / step), _MAX_STEPS) + 1), flown, kept)
    return np.column_stack([even.real, even.imag])


def draw_trail(
    axes: Axes, steps: Floats, colour: str, *, width: float, arrow: float, every: int, phase: float = 0.5
) -> None:
    """Draw `steps` `width` points wide, with an `arrow` (city metres) at `every` so many of them."""
    if len(steps) < 2:
        return
    # Mixed with white, not transparent: overlapping ends of transparent segments show as beads.
    strength = np.linspace(0.5, 1.0, len(steps) - 1)[:, None]
    colours = 1 - strength * (1 - np.array(palette.rgb(colour)))
    segments = list(np.stack([steps[:-1], steps[1:]], axis=1))
    axes.plot(*steps.T, color="white", lw=1.9 * width, alpha=0.8, zorder=3)
    axes.add_collection(
        LineCollection(segments, colors=colours, linewidths=width, capstyle="round", zorder=3), autolim=False
    )
    line = steps[:, 0] + 1j * steps[:, 1]
    at = np.arange(int(phase * min(every, len(line) - 1)), len(line) - 1, every)
    heads = line[at, None] + arrow * np.exp(1j * np.angle(np.diff(line)[at, None])) * _ARROWHEAD
    corners = list(np.stack([heads.real, heads.imag], axis=-1))
    axes.add_collection(
        PolyCollection(corners, facecolors=colours[at], edgecolors="white", linewidths=0.5, zorder=4),
        autolim=False,
    )
