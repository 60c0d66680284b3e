"""Each drone with its name, cell, trail and goal, and the depots."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view import palette
from swarm_planner.view.frame import Frame
from swarm_planner.view.page import models
from swarm_planner.view.page.stage import STREET, UP, Colours, Stage, colours, paler
from swarm_planner.view.words import shorten

SERVING = ("taking_off", "flying", "holding", "braking", "landing", "outbound", "on_post", "homebound")
_COLOURS = colours(*palette.DRONES)
_SHORT_OF_GOAL = 0.4  # stage units, so that the crowd does not hide an arrow's head


class _Drone:
    """Its parts hang from one node, so that a slow browser still moves them as one."""

    def __init__(self, stage: Stage, path: str, colour: Colours, size: float, cell: float) -> None:
        colour = (0.8 * colour).astype(np.uint8)  # the light pales it again
        self._foot = stage.scene.add_frame(path, show_axes=False)
        self._body = stage.solid(f"{path}/body", size * models.QUADCOPTER, colour)
        self._name = stage.label(f"{path}/body/name", "bottom-center", (0, 0.9 * size, 0.9 * size))
        self._mail = stage.solid(f"{path}/body/mail", size * models.ENVELOPE, colours(palette.MESSAGE))
        self._mail.position = (1.8 * size, 0, 0)
        self._cell = stage.solid(f"{path}/cell", models.ring(cell, 0.028), colour)
        self._beam = stage.solid(f"{path}/cell/beam", models.CONE * (cell, cell, 1), colour, opacity=0.07)

    def show(self, name: str, place: Floats, serving: bool, carrying: bool) -> None:
        self._foot.visible = known = bool(np.isfinite(place).all())
        if known:
            height = max(round(float(place[2]) - STREET, 2), 0.02)
            self._foot.position = (place[0], place[1], STREET - 0.02)
            self._body.position, self._beam.scale = (0, 0, height), (1, 1, height)
            self._name.text, self._cell.visible, self._mail.visible = name, serving, carrying


class DroneLayer:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._drones: list[_Drone] = []

    def show(self, frame: Frame) -> None:
        stage, scene = self._stage, frame.scene
        places = stage.place(scene.drones, STREET)
        colour = _COLOURS[np.arange(len(places)) % len(_COLOURS)]
        size, cell = 0.3 if len(places) <= 8 else 0.22, scene.cell_range * stage.per_metre
        for row in range(len(self._drones), len(places)):
            self._drones.append(_Drone(stage, f"/drones/{row}", colour[row], size, cell))
        for row, place in enumerate(places):
            carrying = frame.followed is not None and bool(frame.followed.carriers[row])
            self._drones[row].show(
                shorten(scene.names[row], 14), place, frame.drones[row].state in SERVING, carrying
            )
        for gone in self._drones[len(places) :]:
            gone.show("", np.full(3, np.nan), False, False)
        trails = stage.place(frame.trails.swapaxes(0, 1), STREET - 0.04)
        fading = np.linspace(0.25, 0.75, trails.shape[1])[:, None]
        stage.lines("/trails", trails, paler(colour[:, None], fading), 0.035)
        arrows = _arrows(stage.place(scene.drones[:, :2], STREET), stage.place(scene.goals, STREET))
        stage.lines("/goals", arrows, colour[:, None], 0.04)
        depots = stage.place(np.empty((0, 2)) if frame.depots is None else frame.depots, STREET - 0.04)
        stage.copies("/depots/pads", models.PAD, depots, colours(palette.INK), 0.3)
        word = "depot" if scene.pads is None else "pad"
        stage.labels("/depots/names", [word] * len(depots), depots - (0, 0.35, 0), "top-center")


def _arrows(starts: Floats, goals: Floats) -> Floats:
    """(N, 5, 3) paths along the ground; NaN for a drone that is there, or has no goal."""
    length = np.linalg.norm(goals - starts, axis=1, keepdims=True)
    ahead = (goals - starts) / np.where(length > _SHORT_OF_GOAL + 0.25, length, np.nan)
    tips = goals - _SHORT_OF_GOAL * ahead
    left, right = (tips - 0.24 * ahead + side * np.cross(ahead, UP) for side in (0.13, -0.13))
    return np.stack([starts, tips, left, tips, right], axis=1)
