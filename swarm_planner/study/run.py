"""A finished offline run, and its folder."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Bools, Floats
from swarm_planner.dtn.deliveries import Deliveries
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.mail import Letter
from swarm_planner.study.playback import Playback, write_playback
from swarm_planner.study.run_folder import (
    BATTERY_COLUMNS,
    DELIVERY_COLUMNS,
    TRACK_COLUMNS,
    write_summary,
    write_table,
)
from swarm_planner.study.service import WORST_SHARE, Service
from swarm_planner.study.timeline import Timeline


class Batteries(NamedTuple):
    """At the start of each of E epochs."""

    charge: Floats  # (E, N) from 0 to 1
    duties: np.ndarray  # (E, N) a Duty


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    trace: Trace
    settings: Settings  # with its duration and area resolved
    figures: dict[str, float | None]  # as in summary.json; None where there was nothing to measure
    timeline: Timeline
    tracks: Floats  # (S + 1, N, 2) m, each UAV at each of the timeline's times
    airborne: Bools  # (S + 1, N) as it reached each of them
    batteries: Batteries | None
    letters: list[Letter]
    deliveries: Deliveries  # a row for each of the `letters`
    playback: Playback | None


def figures_of(
    service: Service, distance: float, deliveries: Deliveries, more: Mapping[str, float]
) -> dict[str, float | None]:
    delays = deliveries.delays
    median, p95 = np.percentile(delays, [50, 95]).tolist() if len(delays) else (math.nan, math.nan)
    figures = {
        "coverage": service.coverage,
        "distance_km": distance / 1000,
        "delivery_probability": deliveries.probability,
        "time_to_delivery_s": deliveries.mean_delay,
        "median_delay_s": median,
        "p95_delay_s": p95,
        "worst_served_coverage": service.worst_coverage,
        "messages": len(deliveries.created),
        "delivered": len(delays),
        **more,
    }
    return {key: None if math.isnan(value) else value for key, value in figures.items()}


def describe_run(run: Run) -> list[str]:
    """The figures, as a few lines for a terminal."""

    def shown(key: str, form: str) -> str:
        return "none" if run.figures[key] is None else form.format(run.figures[key])

    delays = (shown(key, "{:,.0f} s") for key in ("time_to_delivery_s", "median_delay_s", "p95_delay_s"))
    users, uavs = len(run.trace.ids), run.tracks.shape[1]
    rows = {
        "Run": f"{run.trace.name}, {users:,} user{'s' * (users != 1)}, {uavs} UAV{'s' * (uavs != 1)}, "
        f"{run.settings.duration:,.10g} s, planner {run.settings.ferry.planner}, seed {run.settings.seed}",
        "Coverage": f"{shown('coverage', '{:.3f}')} "
        f"(the worst-served {WORST_SHARE:.0%}: {shown('worst_served_coverage', '{:.3f}')})",
        "Delivered": f"{shown('delivery_probability', '{:.3f}')} "
        f"({run.figures['delivered']:,} of {run.figures['messages']:,} messages)",
        "Time to delivery": "{} (median {}, 95th percentile {})".format(*delays)
        if run.figures["delivered"]
        else "none",
        "Distance": shown("distance_km", "{:,.1f} km"),
    }
    if "reliefs" in run.figures:
        rows["Posts held"] = (
            f"{shown('posts_held', '{:.3f}')} of the time, with {run.figures['reliefs']:,} reliefs; "
            f"UAVs that had to leave before theirs came: {run.figures['late_reliefs']:,}"
        )
        rows["Batteries"] = (
            f"{shown('energy_wh', '{:,.0f} Wh')} used; never under {shown('lowest_charge', '{:.1%}')}"
        )
    if "found" in run.figures:
        when = run.figures["time_to_find_90_s"]
        rows["Users found"] = shown("found", "{:.3f}") + (
            "" if when is None else f" (90% after {when:,.0f} s)"
        )
    if run.figures.get("coverage_lost") is not None:
        rows["Coverage lost"] = shown("coverage_lost", "{:.3f} against full knowledge, after the first hour")
    return [f"{label:<18}{text}" for label, text in rows.items()]


def write_run(folder: Path, run: Run) -> None:
    """The summary comes last, so a folder that has one is complete."""
    epochs, ids = run.timeline.epochs, run.trace.ids
    tracks = (
        (time, uav, x, y)
        for time, uavs in zip(run.timeline.times[epochs].tolist(), run.tracks[epochs], strict=True)
        for uav, (x, y) in enumerate(uavs.tolist())
    )
    deliveries = (
        (letter.name, ids[letter.source], ids[letter.destination], letter.time, delivered)
        for letter, delivered in zip(run.letters, run.deliveries.delivered.tolist(), strict=True)
    )
    write_table(folder / "tracks.csv", TRACK_COLUMNS, tracks)
    write_table(folder / "deliveries.csv", DELIVERY_COLUMNS, deliveries)
    if run.batteries is not None:
        states = (
            (time, uav, charge, Duty(duty).word)
            for time, charges, duties in zip(run.timeline.times[epochs].tolist(), *run.batteries, strict=True)
            for uav, (charge, duty) in enumerate(zip(charges.tolist(), duties.tolist(), strict=True))
        )
        write_table(folder / "batteries.csv", BATTERY_COLUMNS, states)
    if run.playback is not None:
        write_playback(folder, run.playback)
    trace = {key: getattr(run.trace, key) for key in ("name", "origin", "start", "notes")} | {
        "users": len(ids)
    }
    settings = run.settings.model_dump(mode="json")
    write_summary(folder, {**run.figures, "trace": trace, "seed": run.settings.seed, "settings": settings})
