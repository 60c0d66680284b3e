"""A sizing in words, and the files that it leaves in its folder."""

import json
from pathlib import Path

import yaml

from swarm_planner.errors import InputError, RunError
from swarm_planner.study.report.metrics import COVERAGE, DELAY, DELIVERED, POSTS_HELD
from swarm_planner.study.report.page import describe_samples
from swarm_planner.study.run_folder import write_summary, write_table, write_whole
from swarm_planner.study.sizing.goals import Goals, Kit, Trial
from swarm_planner.study.sizing.plot import draw_sizing
from swarm_planner.study.sizing.search import Sizing
from swarm_planner.study.sizing.trials import Trials, with_kit
from swarm_planner.study.sweep.settings import SweepSettings
from swarm_planner.study.sweep.store import FINISHED
from swarm_planner.view.words import counted

SUMMARY, TABLE, PLOT, FLEET = "summary.json", "sizes.csv", "sizes.png", "fleet.yaml"
_SHOWN = (COVERAGE, DELAY, DELIVERED)


def require_own_folder(folder: Path) -> None:
    """An earlier sizing's files can be made again from its finished runs. Other files cannot."""
    try:
        taken = [name for name in (SUMMARY, TABLE, PLOT, FLEET) if (folder / name).exists()]
        is_ours = bool(taken) and (folder / FINISHED).is_dir()
        if is_ours and SUMMARY in taken:
            is_ours = "fleet_size" in json.loads((folder / SUMMARY).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another --out.") from None
    except (ValueError, TypeError):
        is_ours = False
    if taken and not is_ours:
        raise InputError(f"{folder / taken[0]} would be written over. Choose another --out.")


def describe_kit(trials: Trials, kit: Kit) -> str:
    if not trials.settings.energy.enabled:
        return counted(kit.posts, "UAV")
    pads = "ample pads" if kit.pads is None else counted(trials.count_pads(kit), "pad")
    return f"{counted(kit.posts, 'UAV')} on post, {counted(kit.spares, 'spare')} and {pads}"


def describe_trial(trials: Trials, trial: Trial) -> str:
    metrics = (*_SHOWN, POSTS_HELD) if trials.settings.energy.enabled else _SHOWN
    figures = (f"{each.name.lower()} {each.spell(trial.means[each])} {each.unit}".strip() for each in metrics)
    return f"{describe_kit(trials, trial.kit)}: {', '.join(figures)}"


def headline(trials: Trials, sizing: Sizing) -> str:
    planner = Path(trials.settings.ferry.planner).name
    if sizing.answer is None:
        largest = counted(sizing.by_size[-1].kit.posts, "UAV")
        return f"No fleet of up to {largest} on post meets the goals under {planner}."
    return (
        f"The smallest fleet that meets the goals under {planner}: {describe_kit(trials, sizing.answer.kit)}."
    )


def describe_sizing(trials: Trials, goals: Goals, sizing: Sizing) -> list[str]:
    trial, lines = sizing.answer or sizing.by_size[-1], [headline(trials, sizing)]
    if sizing.answer is None:
        lines.append("The largest gave:")
    missed, doubtful = goals.missed(trial), goals.missed(trial, surely=True)
    for metric in _SHOWN:
        line = f"  {metric.name:<18}{metric.spell(trial.means[metric])} {metric.unit}"
        if metric in goals.bounds:
            is_close = metric in doubtful and trial.means[metric].samples > 1
            verdict = (
                "missed" if metric in missed else "met, but the interval crosses it" if is_close else "met"
            )
            line = f"{line:<40}goal {goals.spell(metric)}: {verdict}"
        lines.append(line.rstrip())
    if sizing.answer is None:
        lines.append("Raise --limit, ease a goal, or try another --planner or ferry.priority.")
        if DELAY in missed and trials.settings.dtn.link == "limited":
            lines.append("The radios may be the limit: --set dtn.link=ideal shows what better ones give.")
    elif doubtful and (sure := _sure_size(goals, sizing)):
        lines.append(f"With {counted(sure, 'UAV')} on post the whole of each interval meets its goal.")
    return [*lines, describe_samples(trials.comparison)]


def _sure_size(goals: Goals, sizing: Sizing) -> int | None:
    return next((trial.kit.posts for trial in sizing.by_size if not goals.missed(trial, surely=True)), None)


def write_sizing(folder: Path, trials: Trials, goals: Goals, sizing: Sizing, limit: int) -> None:
    answer, batteries = sizing.answer, trials.settings.energy.enabled
    settings = with_kit(trials.settings, answer.kit) if answer else trials.settings

    def row(trial: Trial) -> dict[str, object]:
        kit = trial.kit
        cells: dict[str, object] = {"fleet_size": kit.posts, "spares": kit.spares}
        cells["pads"] = trials.count_pads(kit) if batteries else 0
        for metric, (mean, margin, _) in trial.means.items():
            cells |= {metric.key: mean, f"{metric.key}_ci95": margin}
        return cells | {"meets_goals": not goals.missed(trial)}

    rows = sorted(map(row, trials.made.values()), key=lambda cells: list(cells.values())[:3])
    summary = {
        **(row(answer) if answer else dict.fromkeys(rows[0]) | {"meets_goals": False}),
        "goals": {metric.key: bound for metric, bound in goals.bounds.items()},
        "limit": limit,
        "samples": len({scenario.sample for scenario in trials.comparison.scenarios}),
        "seed": settings.seed,
        "settings": settings.model_dump(mode="json"),
    }
    try:
        write_table(folder / TABLE, list(rows[0]), (list(cells.values()) for cells in rows))
        draw_sizing(folder / PLOT, sizing, goals, headline(trials, sizing))
        (folder / FLEET).unlink(missing_ok=True)
        if answer:
            chosen = settings.model_dump(
                mode="json", exclude_unset=True, exclude={"study": set(SweepSettings.model_fields)}
            )
            chosen = {key: value for key, value in chosen.items() if value != {}}
            write_whole(folder / FLEET, yaml.safe_dump(chosen, sort_keys=False, allow_unicode=True))
        write_summary(folder, summary)
    except OSError as error:
        raise RunError(
            f"Cannot write to {folder}: {error.strerror}. Its runs are kept for the next try."
        ) from None
