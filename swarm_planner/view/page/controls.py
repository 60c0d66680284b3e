"""The operator's buttons. They act on threads of their own, so drawing never holds one up."""

import asyncio
import math
import time
from collections.abc import Sequence
from functools import partial
from html import escape
from typing import Any, Protocol

import viser

from swarm_planner.arrays import Floats
from swarm_planner.view.frame import Frame
from swarm_planner.view.page.crowd_handles import CrowdHandles
from swarm_planner.view.page.message_form import MessageForm
from swarm_planner.view.page.page import Page
from swarm_planner.view.page.question import ask

ORDERS = {"Take off": "takeoff", "Hold": "hold", "Resume": "resume", "Land": "land"}
_NOTICE_TIME = 10.0  # s
_PLANNER_TIME = 5.0  # s
_NO_NOTICE = '<p id="notice"></p>'  # keeps its room, so that nothing moves under the pointer


class Operator(Protocol):
    """Each method waits for the answer, and returns the reason if it is a refusal."""

    def order(self, name: str) -> str | None: ...

    def change_planner(self, name: str) -> str | None: ...

    def send_message(self, source: int, destination: int) -> str | None: ...

    def move_crowd(self, crowd: int, centre: Floats) -> str | None: ...


class Controls:
    def __init__(self, page: Page, operator: Operator, planners: Sequence[str], *, real_drones: bool) -> None:
        self._operator, self._real_drones = operator, real_drones
        gui = page.server.gui
        stop = gui.add_button("Emergency stop", color="red", icon=viser.Icon.ALERT_OCTAGON)
        stop.on_click(self._ask_to_stop)
        # A button each: a group shares one value, which a second click could change before it is read.
        for label in ORDERS:
            gui.add_button(label).on_click(partial(self._press, label))
        self._notice, self._noticed_at = gui.add_html(_NO_NOTICE), 0.0
        self._planner: Any = gui.add_dropdown("Planner", planners)
        self._planner.on_update(self._choose_planner)
        self._differs_since = math.inf
        self._form = MessageForm(page, operator.send_message, partial(self._tell, "Send"))
        self._crowds = CrowdHandles(page.stage, self._move_crowd)

    def show(self, frame: Frame) -> None:
        now = time.monotonic()
        if now - self._noticed_at > _NOTICE_TIME:
            self._notice.content = _NO_NOTICE
        # The list shows the planner that is flying, whoever changed it, once a choice has had time to start.
        if frame.planner in ("", self._planner.value):
            self._differs_since = math.inf
        elif (since := min(self._differs_since, now)) > now - _PLANNER_TIME:
            self._differs_since = since
        else:
            self._differs_since = math.inf
            self._planner.options = tuple(dict.fromkeys((*self._planner.options, frame.planner)))
            self._planner.value = frame.planner
        self._form.show(frame)
        self._crowds.show(frame)

    async def _press(self, label: str, event: viser.GuiEvent) -> None:
        def act() -> None:
            self._tell(label, self._operator.order(ORDERS[label]))

        if label == "Take off" and self._real_drones:
            ask(event, "Start real drones?", "Is everyone clear of the arena?", "Start the motors", act)
        else:
            await asyncio.to_thread(act)

    async def _ask_to_stop(self, event: viser.GuiEvent) -> None:
        ask(
            event,
            "Cut every motor?",
            "The drones fall, and stay locked until they are rebooted. Land brings them down gently.",
            "Cut the motors",
            lambda: self._tell("Emergency stop", self._operator.order("emergency")),
        )

    def _choose_planner(self, event: viser.GuiEvent) -> None:
        if event.client is not None:
            name, self._differs_since = self._planner.value, math.inf
            self._tell(f"Planner {name}", self._operator.change_planner(name))

    def _move_crowd(self, crowd: int, centre: Floats) -> None:
        if refusal := self._operator.move_crowd(crowd, centre):
            self._tell("Moving the crowd", refusal)

    def _tell(self, action: str, refusal: str | None) -> None:
        self._noticed_at = time.monotonic()
        tone, text = (
            ("pass", f"{action}: accepted") if refusal is None else ("fail", f"{action} failed: {refusal}")
        )
        self._notice.content = f'<p id="notice" class="{tone}" role="status">{escape(text)}</p>'
