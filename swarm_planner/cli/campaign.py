"""`swarm-planner campaign`."""

import time
from typing import Annotated

import typer

from swarm_planner.cli.options import Config, Out, Overrides
from swarm_planner.console import say
from swarm_planner.errors import InputError, RunError


def campaign(
    missions: Annotated[int, typer.Option(metavar="N", min=1, help="How many.")] = 1000,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Seed of the first mission; the rest follow it.")
    ] = None,
    out: Out = None,
    config: Config = None,
    overrides: Overrides = None,
) -> None:
    """Fly seeded missions with random faults on virtual drones, faster than real time."""
    from rich.console import Console
    from rich.progress import track

    from swarm_planner.configure import change, load_settings
    from swarm_planner.crazyflie.campaign.mission import fly_mission
    from swarm_planner.crazyflie.campaign.plan import draw_plan, most_drones
    from swarm_planner.crazyflie.campaign.tally import as_lines, tally
    from swarm_planner.study.run_folder import new_run_folder, write_summary

    settings = load_settings([config], overrides or [])
    if seed is not None:
        settings = change(settings, {"seed": seed}, "--seed")
    if settings.virtual.faults:
        raise InputError("A campaign draws its own faults. Leave virtual.faults out, or give it to `demo`.")
    flight, noise = settings.flight, settings.virtual.noise
    most_drones(flight)  # refuses a small arena before a folder is made
    folder = new_run_folder(out, "campaign")

    console, started = Console(stderr=True), time.monotonic()
    seeds = range(settings.seed, settings.seed + missions)
    progress = track(seeds, "Flying", console=console, transient=True, disable=not console.is_terminal)
    summary = tally([fly_mission(draw_plan(each, flight), flight, noise) for each in progress])
    used = settings.model_dump(mode="json", include={"seed": True, "flight": True, "virtual": {"noise"}})
    say("\n".join(as_lines(summary)))
    write_summary(folder, {"settings": used, **summary})
    pace = summary["simulated_s"] / (time.monotonic() - started)
    say(f"Flown at {pace:.0f} times real time. The figures are in {folder / 'summary.json'}.")
    if failed := summary["failed"]:
        raise RunError(
            f"{len(failed)} of {missions} missions failed."
            f" Fly one again with --seed {failed[0]['seed']} --missions 1."
        )
