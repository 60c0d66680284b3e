"""Each goal's figure over the size of the fleet."""

from pathlib import Path

from matplotlib.figure import Figure

from swarm_planner.study.report.metrics import COVERAGE, DELAY
from swarm_planner.study.sizing.goals import Goals
from swarm_planner.study.sizing.search import Sizing
from swarm_planner.view.palette import INK

_TRIED, _GOAL, _CHOSEN = "#004488", "#0b6329", "#d7191c"


def draw_sizing(path: Path, sizing: Sizing, goals: Goals, title: str) -> None:
    metrics = list(dict.fromkeys([COVERAGE, DELAY, *goals.bounds]))
    figure = Figure((4.2 * len(metrics), 4), dpi=130, layout="constrained")
    figure.suptitle(title, parse_math=False, color=INK, wrap=True)
    sizes, key = [trial.kit.posts for trial in sizing.by_size], {}
    for axes, metric in zip(figure.subplots(1, len(metrics)), metrics, strict=True):
        means, margins, _ = zip(*(trial.means[metric] for trial in sizing.by_size), strict=True)
        key["mean and 95% confidence interval"] = axes.errorbar(
            sizes, means, margins, fmt="o-", color=_TRIED, markersize=4, capsize=3, linewidth=1
        )
        if metric in goals.bounds:
            key["goal"] = axes.axhline(goals.bounds[metric], color=_GOAL, linestyle="--", linewidth=1.2)
        if answer := sizing.answer:
            (key["the answer, with its fewest spares and pads"],) = axes.plot(
                answer.kit.posts, answer.means[metric].mean, "*", color=_CHOSEN, markersize=13, zorder=3
            )
        axes.set(xlabel="UAVs on post", ylabel=metric.heading, ylim=(0, None if metric.unit else 1.03))
        axes.locator_params("x", integer=True, min_n_ticks=1)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#e6e6e6")
    figure.legend(key.values(), key, loc="outside lower center", ncols=len(key), frameon=False)
    figure.savefig(path)
