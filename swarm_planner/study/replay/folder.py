"""Opens a run's folder, whichever kind of run it holds."""

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from swarm_planner.area import Area
from swarm_planner.configure import Assignment, known_keys, resolve
from swarm_planner.crazyflie.fleet import read_fleet
from swarm_planner.errors import InputError
from swarm_planner.settings import Settings
from swarm_planner.study.playback import PLAYBACK
from swarm_planner.study.replay.flight import FlightReel
from swarm_planner.study.replay.offline import OfflineReel
from swarm_planner.study.run_folder import FORMAT
from swarm_planner.textfile import read_text
from swarm_planner.view.city import City, load_city
from swarm_planner.yamlfile import read_yaml

# Nothing else of a run is taken over. Above all, a stranger's folder must not choose who sees the page.
_DRAWN = (
    "area",
    "scale.",
    "coverage.range",
    "city.",
    "flight.arena",
    "fleet.speed",
    "ferry.planner",
    "dtn.ttl",
)


class Replay(NamedTuple):
    reel: FlightReel | OfflineReel
    settings: Settings
    area: Area
    city: City | None
    title: str


def open_run(folder: Path, overrides: Sequence[Assignment] = ()) -> Replay:
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder of a `demo` or a `simulate` run.")
    if (folder / "recording").is_dir():
        saved = folder / "settings.yaml"
        settings = _settings(read_yaml(saved).data, saved, overrides)
        names = [drone.name for drone in read_fleet(folder / "drones.yaml")]
        area = settings.area or settings.scale.to_city_area(settings.flight.arena)
        flight = FlightReel(folder / "recording", settings, names)
        return Replay(flight, settings, area, load_city(settings.city), "Replay of a flight")
    if (folder / PLAYBACK).exists():
        saved = folder / "summary.json"
        settings = _settings(_read_summary(saved).get("settings"), saved, overrides)
        run = OfflineReel(folder, settings)
        return Replay(run, settings, run.area, None, "Replay of a simulation")
    raise InputError(
        f"{folder} holds neither recording/ nor {PLAYBACK}. Give the folder of a `demo` or a `simulate` run."
    )


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(read_text(path, max_bytes=10_000_000))
    except ValueError as error:
        raise InputError(f"{path} is not JSON: {error}.") from None
    if not isinstance(summary, dict) or summary.get("format") != FORMAT:
        raise InputError(f"{path} is not a summary of format {FORMAT}. A newer swarm-planner may read it.")
    return summary


def _settings(saved: object, path: Path, overrides: Sequence[Assignment]) -> Settings:
    if not isinstance(saved, dict):
        raise InputError(f"{path} does not hold the run's settings.")
    drawn = [Assignment(key, value, str(path)) for key, value in _leaves(saved) if key.startswith(_DRAWN)]
    return resolve([*(each for each in drawn if each.key in known_keys()), *overrides])


def _leaves(tree: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        yield from (
            _leaves(value, f"{above}{name}.") if isinstance(value, dict) else [(f"{above}{name}", value)]
        )
