"""Collects a run's playback while it runs."""

import math

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.ferry.planner import Rotation
from swarm_planner.study.battery_fleet import BatteryFleet
from swarm_planner.study.discovery import Discovery
from swarm_planner.study.fleet import Fleet
from swarm_planner.study.mail import Mail
from swarm_planner.study.planning import Planning
from swarm_planner.study.playback import Playback

MAX_FRAMES = 20_000
MAX_POSITIONS = 4_000_000  # over all frames


class Recorder:
    """Keeps every sample of a run, or every few where that would take too much room."""

    def __init__(
        self,
        times: Floats,
        user_ids: tuple[str, ...],
        fleet: Fleet,
        planning: Planning,
        discovery: Discovery | None,
    ) -> None:
        self._fleet, self._planning, self._discovery = fleet, planning, discovery
        self._times, self._user_ids = times, user_ids
        frames = min(max(MAX_POSITIONS // (len(user_ids) + 3 * len(fleet.ids)), 2), MAX_FRAMES)
        self._stride = math.ceil((len(times) - 1) / frames)
        # Rounded to a power of two near a 100,000th of the area, positions pack much better.
        self._grain = 2.0 ** math.floor(math.log2(fleet.area.diameter / 50_000))
        self._frames: list[dict[str, np.ndarray]] = []

    def add(self, step: int, users: Floats, served: Floats) -> None:
        if step % self._stride and step != len(self._times) - 1:
            return
        time, present = self._times[step], np.count_nonzero(~np.isnan(users[:, 0]))
        rotation = getattr(self._planning.planner, "rotation", None)
        state = (
            (rotation.count, rotation.jump, rotation.arrived) if isinstance(rotation, Rotation) else (-1,) * 3
        )
        self._frames.append(
            {
                "times": np.array(time),
                "users": (np.rint(users / self._grain) * self._grain).astype(np.float32),
                "labels": self._planning.labels.astype(np.int32),
                "served": served >= 0.5,
                "coverage": np.array(served.sum() / present if present else np.nan, np.float32),
                "centroids": self._planning.centroids.astype(np.float32),
                "uavs": self._fleet.positions.astype(np.float32),
                "goals": self._fleet.goals.astype(np.float32),
                "rotation": np.array(state, np.int32),
                "airborne": self._fleet.airborne.copy(),
            }
        )
        if isinstance(self._fleet, BatteryFleet):
            charge, duties = self._fleet.charge.astype(np.float32), self._fleet.duties.astype(np.int8)
            self._frames[-1] |= {"charge": charge, "duties": duties}
        if self._discovery is not None:
            self._frames[-1]["found"] = self._discovery.found.copy()

    def playback(self, mail: Mail, area: Area, cell_range: float) -> Playback:
        most = max(len(frame["centroids"]) for frame in self._frames)
        for frame in self._frames:
            if missing := most - len(frame["centroids"]):
                frame["centroids"] = np.vstack(
                    (frame["centroids"], np.full((missing, 2), np.nan, np.float32))
                )
        depots = self._fleet.equipment.depot_positions if isinstance(self._fleet, BatteryFleet) else None
        if depots is not None:
            area = Area(*np.minimum(area.low, depots.min(axis=0)), *np.maximum(area.high, depots.max(axis=0)))
        return Playback(
            area=np.array(area, float),
            cell_range=np.array(cell_range),
            user_ids=np.array(self._user_ids),
            followed=np.array(mail.followed, np.int64),
            reached=mail.network.trails(),
            depots=depots,
            **{key: np.array([frame[key] for frame in self._frames]) for key in self._frames[0]},
        )
