"""A disc under each crowd, by which it can be dragged."""

import time
from collections.abc import Callable

import numpy as np
import viser

from swarm_planner.arrays import Floats
from swarm_planner.view import palette
from swarm_planner.view.frame import Frame
from swarm_planner.view.page import models
from swarm_planner.view.page.stage import STREET, UP, Stage, colours

_RADIUS = 0.45  # stage units
_HEIGHT = 0.01  # under the people, whom it would otherwise veil
_DASHES = _RADIUS * models.CIRCLE[:-1].reshape(-1, 2, 3)
_CATCH_UP = 1.0  # s for which a disc stays where it was put, while its crowd's news is on the way


class CrowdHandles:
    def __init__(self, stage: Stage, move: Callable[[int, Floats], None]) -> None:
        self._stage, self._move = stage, move
        self._discs: dict[int, viser.MeshHandle] = {}
        self._dragged: dict[int, tuple[float, Floats]] = {}  # when, and where to

    def show(self, frame: Frame) -> None:
        now = time.monotonic()
        held = {crowd: spot for crowd, (when, spot) in list(self._dragged.items()) if now - when < _CATCH_UP}
        centres = np.array([held.get(crowd, centre) for crowd, centre in frame.crowds.items()])
        places = self._stage.place(centres.reshape(-1, 2), _HEIGHT)
        for crowd, place in zip(frame.crowds, places, strict=True):
            if crowd not in self._discs:
                self._discs[crowd] = self._add_disc(crowd)
            self._discs[crowd].position = place
        for crowd, disc in self._discs.items():
            disc.visible = crowd in frame.crowds
        rims = (places[:, None, None] + _DASHES + (STREET - 0.03) * UP).reshape(-1, 2, 3)
        self._stage.lines("/crowds/rims", rims, colours(palette.INK), 0.014)

    def _add_disc(self, crowd: int) -> viser.MeshHandle:
        disc = self._stage.solid(f"/crowds/{crowd}", _RADIUS * models.DISC, colours("#ffffff"), opacity=0.6)

        # As a coroutine, since viser keeps only those in order.
        async def drag(event: viser.SceneNodeDragEvent) -> None:
            eye = event.client.camera.position
            spot = self._stage.pointed_at(eye, event.end_position - eye)
            if spot is not None:
                self._dragged[crowd] = time.monotonic(), self._stage.area.clip(spot)
                self._move(crowd, self._dragged[crowd][1])

        disc.on_drag(drag)
        return disc
