"""Play, pause, a time slider and a choice of speed, for a run that is over."""

import threading
import time
from typing import Protocol

import viser

from swarm_planner.view.frame import Frame
from swarm_planner.view.page.page import FRAME_PERIOD, Page
from swarm_planner.view.words import clock

SPEEDS = (0.25, 0.5, 1, 2, 4, 8, 16, 64)
_STEPS = 1000


class Reel(Protocol):
    """A run that can be looked at at any time from `start` to `end`, in mission seconds."""

    start: float
    end: float
    pace: float  # mission seconds to a wall second at normal speed

    def frame(self, time: float) -> Frame: ...


class Player:
    def __init__(self, page: Page, reel: Reel) -> None:
        self._page, self._reel = page, reel
        self._lock = threading.Lock()
        self._share, self._playing = 0.0, True  # of the run
        gui = page.server.gui
        self._button = gui.add_button("Pause", icon=viser.Icon.PLAYER_PAUSE)
        self._button.on_click(self._toggle)
        marks = ((0, clock(reel.start)), (100, clock(reel.end)))
        self._slider = gui.add_slider("Time, %", 0, 100, 100 / _STEPS, 0.0, marks=marks)
        self._slider.on_update(self._seek)
        self._speeds = {f"{speed:g}\N{MULTIPLICATION SIGN}": speed for speed in SPEEDS}
        self._speed = gui.add_dropdown("Speed", list(self._speeds), initial_value=list(self._speeds)[2])

    def run(self, stopping: threading.Event) -> None:
        reel, last, shown = self._reel, time.monotonic(), None
        while not stopping.wait(max(last + FRAME_PERIOD - time.monotonic(), 0.01)):
            elapsed, last = time.monotonic() - last, time.monotonic()
            if not self._page.server.get_clients():  # the run waits for its audience
                continue
            share = self._advance(elapsed)
            if shown is None or shown[0] != share:
                shown = share, reel.frame(reel.start + share * (reel.end - reel.start))
            self._page.show(shown[1])

    def _advance(self, elapsed: float) -> float:
        with self._lock:
            if self._playing:
                step = elapsed * self._reel.pace * self._speeds[self._speed.value]
                self._share = min(self._share + step / max(self._reel.end - self._reel.start, 1e-9), 1.0)
                self._slider.value = round(100 * self._share, 1)
                self._play(self._share < 1)
            return self._share

    def _play(self, playing: bool) -> None:
        self._playing = playing
        self._button.label = "Pause" if playing else "Play"
        self._button.icon = viser.Icon.PLAYER_PAUSE if playing else viser.Icon.PLAYER_PLAY

    async def _toggle(self, _event: viser.GuiEvent) -> None:
        with self._lock:
            self._share = self._share if self._share < 1 else 0.0
            self._play(not self._playing)

    async def _seek(self, event: viser.GuiEvent) -> None:
        if event.client is not None:
            with self._lock:
                self._share = min(max(self._slider.value / 100, 0.0), 1.0)
