"""Gathers a flight's topics into a `Frame`. It imports no ROS, and so reads a recording just as well."""

import math
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.flight.supervisor import State
from swarm_planner.scale import Scale
from swarm_planner.view.frame import Check, DroneReport, Followed, Frame, Jump
from swarm_planner.view.history import History
from swarm_planner.view.scene import Scene
from swarm_planner.wire import (
    BadMessage,
    read_centroids,
    read_cloud,
    read_position,
    require_sane,
    status_values,
    whole_numbers,
)

TRAIL_TIME = 5.0  # wall s
SILENCE = 3.0  # wall s after which news is out of date
_COMPLAINT_TIME = 5.0  # wall s for which one is shown
_TRAIL_STEP = 0.12  # wall s


class Feed:
    """Times are wall seconds on any one clock. A message that makes no sense raises `BadMessage`."""

    def __init__(self, names: Sequence[str], scale: Scale, cell_range: float) -> None:
        self._names, self._scale, self._cell_range = list(names), scale, cell_range
        self.history = History()
        self._heard: dict[str, float] = {}
        self._users = {name: np.empty(0) for name in ("x", "y", "id", "cluster", "served")}
        self._centroids = np.empty((0, 2))
        self._positions = np.full((len(names), 3), np.nan)
        self._goals = np.full((len(names), 2), np.nan)
        self._telemetry = np.zeros((len(names), 3))  # state, voltage, and when it was heard
        self._telemetry[:, 2] = -math.inf
        self._trail: deque[tuple[float, Floats]] = deque()
        self._health: dict[str, dict[str, str]] = {}
        self._complaint = -math.inf, ""
        self._mission: dict[str, str] = {}
        self._followed: dict[str, str] = {}
        self._planner = ""
        self._jump: Jump | None = None
        self._spread = np.empty((0, 2), np.int64)
        self._crowds: dict[int, Floats] = {}
        self._pads: Floats | None = None
        self._charge: Floats | None = None
        self._now = -math.inf
        self.topics: dict[str, Callable[[Any], None]] = {
            "swarm": self._take_swarm,
            "coverage": self._take_users,
            "centroids": self._take_centroids,
            "rotation": self._take_rotation,
            "mission": self._take_mission,
            "followed_message": self._take_followed,
            "spread": self._take_spread,
            "crowds": self._take_crowds,
            "relief": self._take_relief,
            "diagnostics": self._take_health,
        } | {f"{name}/goal": partial(self._take_goal, row) for row, name in enumerate(names)}

    def receive(self, topic: str, time: float, message: Any) -> None:
        self._now = time
        self.topics[topic](message)
        self._heard[topic] = time

    def frame(self, now: float) -> Frame:
        users, states = self._users, self._telemetry[:, 0]
        scene = Scene(
            users=np.column_stack([users["x"], users["y"]]),
            labels=users["cluster"].astype(np.int64),
            served=users["served"] >= 0.5,
            centroids=self._centroids,
            drones=self._positions.copy(),
            goals=np.where((states == State.FLYING)[:, None], self._goals, np.nan),
            names=self._names,
            cell_range=self._cell_range,
            pads=self._pads,
        )
        time = _number(self._mission, "time", 0)
        return Frame(
            time=time,
            scene=scene,
            user_ids=users["id"].astype(np.int64),
            drones=[self._report(row, now) for row in range(len(states))],
            trails=np.array([*(past for _, past in self._trail), self._positions]),
            history=self.history.rows,
            coverage=_number(self._mission, "coverage_now"),
            mean_coverage=_number(self._mission, "coverage"),
            messages=int(_number(self._mission, "messages", 0)),
            delivered=int(_number(self._mission, "delivered", 0)),
            planner=self._planner,
            jump=self._jump,
            followed=self._follow(scene, time),
            spread=self._spread if self._is_fresh("spread", now) else self._spread[:0],
            crowds=self._crowds if self._is_fresh("crowds", now) else {},
            warning=self._warning(now),
            depots=self._pads,
            charge=self._charge if self._is_fresh("relief", now) else None,
            known=users["found"] > 0 if "found" in users else None,
        )

    def _is_fresh(self, topic: str, now: float) -> bool:
        return now - self._heard.get(topic, -math.inf) < SILENCE

    def _warning(self, now: float) -> str:
        for topic, subject in (("swarm", "the drones"), ("mission", "the mission monitor")):
            if topic in self._heard and not self._is_fresh(topic, now):
                return f"No news of {subject} for {now - self._heard[topic]:.0f} s"
        when, complaint = self._complaint
        return complaint if now - when < _COMPLAINT_TIME else ""

    def _report(self, row: int, now: float) -> DroneReport:
        state, voltage, heard = self._telemetry[row].tolist()
        if now - heard > SILENCE:
            return DroneReport("offline", "its bridge is silent" if math.isfinite(heard) else "", link=0.0)
        health = self._health.get(self._names[row], {})
        link = 0.0 if state in (State.OFFLINE, State.LOST) else _number(health, "link_quality")
        checks = {
            key.removeprefix("check/"): Check(*value.partition(": ")[::2])
            for key, value in health.items()
            if key.startswith("check/")
        }
        voltage = voltage if voltage > 0 else math.nan
        return DroneReport(str(State(int(state))), health.get("reason", ""), voltage, link, checks)

    def _follow(self, scene: Scene, time: float) -> Followed | None:
        values = self._followed
        if not {"source", "destination", "state"} <= values.keys():
            return None
        rows = [
            np.flatnonzero(self._users["id"] == _number(values, end)) for end in ("source", "destination")
        ]
        return Followed(
            source=values["source"],
            destination=values["destination"],
            ends=np.array([scene.users[row[0]] if len(row) else (np.nan, np.nan) for row in rows]),
            state=values["state"],
            age=max(_number(values, "delivered", time) - _number(values, "created", time), 0),
            holders=self._users.get("holds", np.zeros(len(scene.users))) > 0,
            carriers=np.array([values.get(f"{name}/holds") in ("1", "True") for name in self._names]),
            by_operator=values.get("sender") == "operator",
        )

    def _take_swarm(self, cloud: Any) -> None:
        columns = read_cloud(cloud, ("drone", "x", "y", "z", "state", "voltage"))
        rows = whole_numbers(columns["drone"], 0, len(self._names), "drone")
        states = whole_numbers(columns["state"], 0, len(State), "state")
        self._positions[rows] = self._to_city(columns, "xyz")
        now = np.full(len(rows), self._now)
        self._telemetry[rows] = np.column_stack([states, columns["voltage"], now])
        if not self._trail or self._now - self._trail[-1][0] >= _TRAIL_STEP:
            self._trail.append((self._now, self._positions.copy()))
        while self._now - self._trail[0][0] > TRAIL_TIME:
            self._trail.popleft()

    def _take_users(self, cloud: Any) -> None:
        columns = read_cloud(cloud, ("x", "y", "id", "cluster", "served"), ("holds", "found"))
        whole_numbers(columns["id"], 0, 2**31, "id")
        whole_numbers(columns["cluster"], -1, 2**31, "cluster")
        columns["x"], columns["y"] = self._to_city(columns, "xy").T
        self._users = columns

    def _take_centroids(self, poses: Any) -> None:
        self._centroids = self._scale.to_city(read_centroids(poses))

    def _take_goal(self, row: int, pose: Any) -> None:
        self._goals[row] = self._scale.to_city(read_position(pose)[:2])

    def _take_rotation(self, status: Any) -> None:
        count, size, arrived = (_number(status_values(status), key) for key in ("count", "jump", "arrived"))
        self._planner = status.name
        self._jump = None if math.isnan(count + size) else Jump(int(count), int(size), arrived == 1)

    def _take_mission(self, status: Any) -> None:
        values = status_values(status)
        if math.isnan(time := _number(values, "time")):
            raise BadMessage("it has no `time`")
        self._mission = values
        counts = (int(_number(values, key, 0)) for key in ("messages", "delivered"))
        self.history.add(time, _number(values, "coverage_now"), *counts)

    def _take_followed(self, status: Any) -> None:
        self._followed = status_values(status)

    def _take_spread(self, cloud: Any) -> None:
        if not cloud.width:
            self._spread = self._spread[:0]
            return
        columns = read_cloud(cloud, ("cluster", "origin"))
        self._spread = np.column_stack([whole_numbers(each, -1, 2**31, key) for key, each in columns.items()])

    def _take_crowds(self, cloud: Any) -> None:
        columns = read_cloud(cloud, ("id", "x", "y"))
        ids = whole_numbers(columns["id"], 0, 2**31, "id")
        self._crowds = dict(zip(ids.tolist(), self._to_city(columns, "xy"), strict=True))

    def _take_relief(self, cloud: Any) -> None:
        columns = read_cloud(cloud, ("x", "y", "charge"))
        if len(columns["charge"]) != len(self._names):
            raise BadMessage(f"it must hold a point for each of the {len(self._names)} drones")
        self._pads, self._charge = self._to_city(columns, "xy"), columns["charge"].clip(0, 1)

    def _take_health(self, report: Any) -> None:
        for status in report.status:
            if status.name in self._names:
                self._health[status.name] = status_values(status)
            elif status.name.startswith("/") and status.level not in (0, b"\0"):  # a node's own
                self._complaint = self._now, f"{status.name.partition(':')[0]}: {status.message}"

    def _to_city(self, columns: Mapping[str, Floats], axes: str) -> Floats:
        return self._scale.to_city(require_sane(np.column_stack([columns[axis] for axis in axes])))


def _number(values: Mapping[str, str], key: str, otherwise: float = math.nan) -> float:
    try:
        number = float(values[key])
    except (KeyError, ValueError):
        return otherwise
    return number if math.isfinite(number) else otherwise
