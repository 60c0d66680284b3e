"""A comparison's plots, as SVG."""

import io
import itertools
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from swarm_planner.study.report.metrics import COVERAGE, DELAY, DISTANCE, MAIN, Metric
from swarm_planner.study.report.tables import Row, Table
from swarm_planner.study.report.text import printable
from swarm_planner.study.sweep.sweeps import spell
from swarm_planner.view.palette import DRONES, INK

MAX_LINES = 24  # in one plot; more could not be told apart
MAX_NOTES = 30  # values written beside points
_MARKERS = "osD^vPX"
_STYLE: dict = {
    "svg.fonttype": "none",  # the browser's fonts know more scripts
    "svg.hashsalt": "swarm_planner",
    "text.parse_math": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e6e6",
    "errorbar.capsize": 2,
    "legend.frameon": False,
}


class Plot(NamedTuple):
    caption: str
    svg: str


class _Line(NamedTuple):
    """The rows that differ only in one setting."""

    name: str
    rows: list[Row]
    colour: str
    marker: str


def draw_plots(table: Table) -> Iterator[Plot]:
    varied = table.sweep.varied
    along = varied[-1] if varied else ""
    if len(lines := _lines(table, along)) <= MAX_LINES and len(table.rows) > 1:
        caption = (
            "Coverage against delay and distance. Up and to the left is better, "
            "but a variant that delivers few messages can look fast."
        )
        joined = f" Each line follows {along}." if along else ""
        yield Plot(caption + joined, _render(lines, along, 2, 4.2, _draw_frontier))
    for key in varied:
        if len(lines := _lines(table, key)) <= MAX_LINES:
            is_flat = any(key not in row.variant.values for row in table.rows)
            flat = " A dashed line is a planner that ignores it." if is_flat else ""
            yield Plot(f"The four figures over {key}.{flat}", _render(lines, key, 4, 3.0, _draw_curves))


def _lines(table: Table, key: str) -> list[_Line]:
    groups: dict[str, list[Row]] = {}
    for row in table.rows:
        values = row.variant.values
        others = [f"{k}={spell(values[k])}" for k in table.sweep.varied if k in values and k != key]
        groups.setdefault(", ".join([row.variant.planner, *others]), []).append(row)
    if _is_numeric(table.rows, key):
        for rows in groups.values():
            rows.sort(key=lambda row: row.variant.values.get(key, 0))
    looks = zip(groups.items(), itertools.cycle(DRONES), itertools.cycle(_MARKERS))
    return [_Line(name, rows, colour, marker) for (name, rows), colour, marker in looks]


def _is_numeric(rows: Sequence[Row], key: str) -> bool:
    return all(type(row.variant.values.get(key, 0)) in (int, float) for row in rows)


def _render(
    lines: list[_Line],
    key: str,
    panels: int,
    height: float,
    draw: Callable[[Sequence[Axes], list[_Line], str], None],
) -> str:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's own style must not change the report
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        names = [_short(line.name, 70) for line in lines]
        columns = min(len(lines), max(130 // (8 + max(map(len, names))), 1))
        figure = Figure((11, height + 0.22 * math.ceil(len(lines) / columns)), layout="constrained")
        draw(figure.subplots(1, panels), lines, key)
        handles = [Line2D([], [], color=line.colour, marker=line.marker, linestyle="") for line in lines]
        # The space keeps a name that begins with an underscore from being taken as hidden.
        figure.legend(handles, [f" {name}" for name in names], loc="outside lower center", ncols=columns)
        text = io.StringIO()
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return text.getvalue()


def _draw_frontier(panels: Sequence[Axes], lines: list[_Line], key: str) -> None:
    has_notes = sum(len(line.rows) for line in lines) <= MAX_NOTES
    for axes, cost in zip(panels, (DELAY, DISTANCE), strict=True):
        axes.set(xlabel=cost.heading, ylabel=COVERAGE.heading)
        axes.margins(0.08)
        for line in lines:
            x, across, _ = zip(*(row.means[cost] for row in line.rows), strict=True)
            y, upright, _ = zip(*(row.means[COVERAGE] for row in line.rows), strict=True)
            axes.errorbar(x, y, upright, across, "none", ecolor=line.colour, elinewidth=1, alpha=0.35)
            axes.plot(x, y, color=line.colour, marker=line.marker)
            for row, point in zip(line.rows, zip(x, y, strict=True), strict=True):
                if has_notes and key in row.variant.values and not math.isnan(sum(point)):
                    note = _short(spell(row.variant.values[key]), 20)
                    axes.annotate(note, point, (5, 5), textcoords="offset points", size=8, color=INK)
        axes.set(xlim=_possible(axes.get_xlim(), cost), ylim=_possible(axes.get_ylim(), COVERAGE))


def _draw_curves(panels: Sequence[Axes], lines: list[_Line], key: str) -> None:
    rows = [row for line in lines for row in line.rows if key in row.variant.values]
    is_numeric = _is_numeric(rows, key)
    names = list(dict.fromkeys(spell(row.variant.values[key]) for row in rows))

    def place(row: Row) -> float:
        return row.variant.values[key] if is_numeric else names.index(spell(row.variant.values[key]))

    for axes, metric in zip(panels, MAIN, strict=True):
        axes.set(xlabel=key, ylabel=metric.heading)
        if not is_numeric:
            axes.set_xticks(range(len(names)), [_short(name, 20) for name in names], rotation=20, ha="right")
            axes.set_xlim(-0.5, len(names) - 0.5)
        elif 0 < 50 * min(map(place, rows)) <= max(map(place, rows)):
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
        elif all(isinstance(place(row), int) for row in rows):
            axes.locator_params("x", integer=True)
        for line in lines:
            means, margins, _ = zip(*(row.means[metric] for row in line.rows), strict=True)
            if key in line.rows[0].variant.values:
                places, look = list(map(place, line.rows)), line.marker + ("-" if is_numeric else ":")
                axes.errorbar(places, means, margins, fmt=look, color=line.colour, elinewidth=1, markersize=4)
            elif not math.isnan(means[0]):
                axes.axhline(means[0], color=line.colour, linestyle="--", linewidth=1)
        axes.set_ylim(_possible(axes.get_ylim(), metric))


def _possible(limits: tuple[float, float], metric: Metric) -> tuple[float, float]:
    """An interval from few samples can reach far below zero, or above a share of one."""
    low, high = limits
    top = math.inf if metric.unit else 1.0
    edge = 0.04 * (min(high, top) - max(low, 0))
    return max(low, -edge), min(high, top + edge)


def _short(text: str, length: int) -> str:
    """The end of a path says most."""
    return printable(text if len(text) <= length else f"…{text[1 - length :]}")
