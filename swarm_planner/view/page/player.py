"""Play, pause, a time slider and a choice of speed, for a run that is over."""

import math
import threading
import time
from typing import Any, Protocol

import viser

from swarm_planner.view.frame import Frame
from swarm_planner.view.page.page import FRAME_PERIOD, Page
from swarm_planner.view.words import clock

SPEEDS = {f"{speed:g}x": speed for speed in (0.25, 0.5, 1, 2, 4, 8, 16, 64)}
_SETTLING = 0.7  # s after the slider was moved, in which it is not pulled from under the pointer


class Reel(Protocol):
    """A run that can be looked at at any time from `start` to `end`, in mission seconds."""

    start: float
    end: float
    opening: float  # where there is first something to see
    pace: float  # mission seconds to a wall second at normal speed

    def frame(self, time: float) -> Frame: ...


class Player:
    def __init__(self, page: Page, reel: Reel) -> None:
        self._page, self._reel = page, reel
        self._lock = threading.Lock()
        self._time, self._playing, self._sought_at = reel.opening, True, -math.inf
        gui = page.server.gui
        self._button = gui.add_button("Pause", icon=viser.Icon.PLAYER_PAUSE)
        self._button.on_click(self._toggle)
        first, last = math.floor(reel.start), math.floor(reel.end) + 1
        marks = ((first, clock(reel.start)), (last, clock(reel.end)))
        self._mark = int(reel.opening)
        self._slider: Any = gui.add_slider("Mission time, s", first, last, 1, self._mark, marks=marks)
        self._slider.on_update(self._seek)
        self._speed = gui.add_dropdown("Speed", list(SPEEDS), initial_value="1x")

    def run(self, stopping: threading.Event) -> None:
        last, frame = time.monotonic(), self._reel.frame(self._time)
        while not stopping.wait(max(last + FRAME_PERIOD - time.monotonic(), 0.01)):
            elapsed, last = time.monotonic() - last, time.monotonic()
            if self._page.server.get_clients():  # the run waits for its audience
                now = self._advance(elapsed)
                frame = frame if now == frame.time else self._reel.frame(now)
                self._page.show(frame)

    def _advance(self, elapsed: float) -> float:
        with self._lock:
            # viser changes the slider a moment before it calls `_seek`.
            held = self._slider.value != self._mark or time.monotonic() - self._sought_at < _SETTLING
            if self._playing and not held:
                step = elapsed * self._reel.pace * SPEEDS[self._speed.value]
                self._time = min(self._time + step, self._reel.end)
                self._slider.value = self._mark = int(self._time)
                self._play(self._time < self._reel.end)
            return self._time

    def _play(self, playing: bool) -> None:
        if playing != self._playing:
            self._playing = playing
            self._button.label = "Pause" if playing else "Play"
            self._button.icon = viser.Icon.PLAYER_PAUSE if playing else viser.Icon.PLAYER_PLAY

    async def _toggle(self, _event: viser.GuiEvent) -> None:
        with self._lock:
            self._time = self._time if self._time < self._reel.end else self._reel.opening
            self._play(not self._playing)

    async def _seek(self, event: viser.GuiEvent) -> None:
        if event.client is not None:
            with self._lock:
                self._mark, self._sought_at = self._slider.value, time.monotonic()
                self._time = min(max(self._mark, self._reel.start), self._reel.end)
