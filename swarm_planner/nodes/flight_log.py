"""Writes a flight's folder as it happens. It imports no ROS."""

import contextlib
import json
import math
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from swarm_planner.arrays import Bools, Floats
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.flight.rota import Rota
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.setup import Setup
from swarm_planner.study import run_folder
from swarm_planner.study.live import LiveMission
from swarm_planner.view.city import City
from swarm_planner.view.scene import Scene

PICTURE = "flight.png"
TRAIL_POINTS = 1500  # the latest, so that a long flight's picture stays readable


class FlightLog:
    def __init__(self, folder: Path, setup: Setup) -> None:
        self.folder = folder
        self._setup = setup
        self._rotations, self._rounds = 0, Fraction(0)  # finished ones
        self._planners: list[str] = []  # in the order flown
        self._counted: str | None = None
        self._tracks = np.empty((0, len(setup.fleet), 2))  # (T, N, 2) city m, NaN where not flying
        self._next_epoch = 0.0  # mission s
        self._written = dict.fromkeys(
            ("flight.csv", "tracks.csv"), -math.inf
        )  # the last `t` before a restart

    def skip_what_is_written(self) -> None:
        """After a restart, rows that the files already hold are offered again."""
        for name in self._written:
            with (
                contextlib.suppress(OSError, ValueError, IndexError),
                (self.folder / name).open("rb") as file,
            ):
                file.seek(max(file.seek(0, 2) - 4096, 0))
                self._written[name] = float(file.read().splitlines()[-1].partition(b",")[0])

    def add_report(self, wall_time: float, swarm: SwarmState, reported: Bools) -> None:
        if wall_time <= self._written["flight.csv"] + 1e-3:
            return
        rows = [
            (
                wall_time,
                self._setup.names[index],
                *swarm.positions[index].tolist(),
                State(swarm.states[index]),
            )
            for index in np.flatnonzero(reported & swarm.located)
        ]
        run_folder.append_rows(self.folder / "flight.csv", run_folder.FLIGHT_COLUMNS, rows)

    def add_epoch(self, mission_time: float, uavs: Floats, flying: Bools, rota: Rota | None = None) -> None:
        """`uavs` is (N, 2) city m. Only the first call of each epoch counts."""
        if mission_time < self._next_epoch:
            return
        epoch = self._setup.settings.epoch
        self._next_epoch = (mission_time // epoch + 1) * epoch
        latest = np.where(flying[:, None], uavs, np.nan)
        self._tracks = np.concatenate([self._tracks[1 - TRAIL_POINTS :], latest[None]])
        rows = [(mission_time, index, x, y) for index, (x, y) in enumerate(uavs.tolist())]
        if mission_time // epoch > max(self._written["tracks.csv"], -epoch) // epoch:
            run_folder.append_rows(self.folder / "tracks.csv", run_folder.TRACK_COLUMNS, rows)
            if rota is not None:
                pairs = enumerate(zip(rota.charge.tolist(), rota.duties.tolist(), strict=True))
                states = [(mission_time, index, charge, Duty(duty).word) for index, (charge, duty) in pairs]
                run_folder.append_rows(self.folder / "batteries.csv", run_folder.BATTERY_COLUMNS, states)

    def add_rotation(self, planner: str, rotation: Mapping[str, str]) -> None:
        """`rotation` holds the values of a message on that topic. Its count starts again with a planner."""
        if planner and self._planners[-1:] != [planner]:
            self._planners.append(planner)
        if rotation.get("count") == "0":
            self._counted = None
        elif rotation.get("arrived") == "1" and rotation.get("count") != self._counted:
            self._counted = rotation.get("count")
            self._rotations += 1
            self._rounds += Fraction(1, max(int(rotation["jumps_per_round"]), 1))

    def save(self, mission: LiveMission, figures: Mapping[str, float] | None = None) -> dict[str, Any]:
        """Write the deliveries and the summary so far, and return the summary."""
        settings = self._setup.settings
        summary = {
            **(figures or mission.figures()),
            "rotations": self._rotations,
            "rounds": int(self._rounds),
            "planners": self._planners,
            "drones": self._setup.names,
            "truth": self._truth(),
            "seed": settings.seed,
            "settings": settings.model_dump(mode="json"),
        }
        run_folder.write_table(
            self.folder / "deliveries.csv", run_folder.DELIVERY_COLUMNS, mission.delivery_rows()
        )
        run_folder.write_summary(self.folder, summary)
        return summary

    def draw(self, city: City, scene: Scene, summary: Mapping[str, Any]) -> None:
        from swarm_planner.view.picture import draw_picture  # Matplotlib would slow the start

        trails = [trail[~np.isnan(trail[:, 0])] for trail in self._tracks.swapaxes(0, 1)]
        title = f"{len(trails)} Crazyflies over the city, planner {' then '.join(self._planners[-3:])}"
        draw_picture(
            self.folder / PICTURE, city, scene, trails, title=title, caption=describe_results(summary)
        )

    def _truth(self) -> dict[str, Any] | None:
        """What virtual drones know of their own contacts and falls."""
        try:
            return dict(json.loads((self.folder / "truth.json").read_text(encoding="utf-8")))
        except (OSError, ValueError):
            return None


def describe_results(summary: Mapping[str, Any]) -> str:
    delay = summary["time_to_delivery_s"]
    rotations = f"{summary['rotations']} rotations ({summary['rounds']} full rounds), coverage"
    return (
        f"{rotations if summary['rotations'] else 'Coverage'} {summary['coverage']:.0%},"
        f" {summary['delivered']} of {summary['messages']} messages delivered"
        + ("" if math.isnan(delay) else f" in {delay:.0f} s on average")
        + f", {summary['distance_km']:.1f} km flown in the city"
        + (f", {summary['hand_overs']} relieved by a spare" if "hand_overs" in summary else "")
        + (f", {summary['found']:.0%} of the users found" if "found" in summary else "")
    )


def describe_truth(truth: Mapping[str, Any]) -> str:
    closest = truth["closest_approach_m"]
    return f"Virtual drones: {truth['contacts']} contacts, {truth['falls']} falls" + (
        "" if closest is None else f", closest approach {closest:.2f} m"
    )
