"""Choosing two users, by number or on the map, to send a message between."""

from collections.abc import Callable
from typing import Any

import numpy as np
import viser

from swarm_planner.view.frame import Frame
from swarm_planner.view.page.page import Page
from swarm_planner.view.page.stage import STREET

_REACH = 0.5  # stage units from a click to the user that it chooses


class MessageForm:
    def __init__(
        self, page: Page, send: Callable[[int, int], str | None], tell: Callable[[str | None], None]
    ) -> None:
        """`tell` is given the reason why a message was not sent, or None."""
        self._stage, self._send, self._tell = page.stage, send, tell
        self._frame: Frame | None = None
        self._clicks = 0
        gui = page.server.gui
        gui.add_html("<h3>Send a message <small>or click two people on the map</small></h3>")
        self._ends: list[Any] = [
            gui.add_number(label, 0, min=0, step=1) for label in ("From user", "To user")
        ]
        gui.add_button("Send and follow", icon=viser.Icon.MAIL).on_click(self._submit)
        page.server.scene.on_click()(self._pick)

    def show(self, frame: Frame) -> None:
        users = frame.scene.users
        if not len(users):
            return
        if self._frame is None:  # a pair that is worth watching
            far = np.linalg.norm(users - users[0], axis=1).argmax()
            self._ends[0].value, self._ends[1].value = int(frame.user_ids[0]), int(frame.user_ids[far])
        self._frame = frame
        chosen = [users[frame.user_ids == end.value] for end in self._ends[: self._clicks]]
        points = self._stage.place(np.vstack([users[:0], *chosen]), STREET + 0.05)
        self._stage.labels("/message/chosen", ["sender", "receiver"][: len(points)], points, "bottom-center")

    def _pick(self, click: viser.SceneClickEvent) -> None:
        spot, frame = self._stage.pointed_at(click.ray_origin, click.ray_direction), self._frame
        if spot is None or frame is None:
            return
        distances = np.linalg.norm(frame.scene.users - spot, axis=1) * self._stage.per_metre
        if distances.min() < _REACH:
            self._ends[self._clicks % 2].value = int(frame.user_ids[distances.argmin()])
            self._clicks = self._clicks % 2 + 1

    def _submit(self, _event: viser.GuiEvent) -> None:
        self._clicks = 0
        source, destination = (int(end.value) for end in self._ends)
        present = () if self._frame is None else self._frame.user_ids
        if strangers := [user for user in (source, destination) if user not in present]:
            self._tell(f"there is no user {strangers[0]}")
        else:
            self._tell(
                "choose two different users" if source == destination else self._send(source, destination)
            )
