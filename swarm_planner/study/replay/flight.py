"""A flight, from its recording."""

import contextlib
import dataclasses
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from swarm_planner.settings import Settings
from swarm_planner.study.recording import Recording
from swarm_planner.view.feed import TRAIL_TIME, Feed
from swarm_planner.view.frame import Frame
from swarm_planner.wire import BadMessage

_RUN_UP = 2.0  # wall s before take-off at which playing begins


class FlightReel:
    """Every topic repeats, so a frame needs only the last few seconds, however long the flight."""

    def __init__(self, folder: Path, settings: Settings, names: Sequence[str]) -> None:
        self._recording = recording = Recording(folder)
        self._new_feed = lambda: Feed(names, settings.scale, settings.coverage.range)
        self._feed, self._read_to = self._new_feed(), recording.start
        self.pace, self.start = settings.scale.time, 0.0
        whole = self._new_feed()
        for topic, when, message in recording.messages(["mission"]):
            first = not len(whole.history.rows)
            _give(whole, topic, when, message)
            if first and len(whole.history.rows):  # it ties the mission's clock to the recording's
                self.start = max(whole.history.rows[0, 0] - (when - recording.start) * self.pace, 0.0)
        self._history = whole.history.rows
        flown = self._history[~np.isnan(self._history[:, 1]), 0]
        self.opening = max(flown[0] - _RUN_UP * self.pace, self.start) if len(flown) else self.start
        self.end = self.start + (recording.end - recording.start) * self.pace

    def frame(self, time: float) -> Frame:
        now = self._recording.start + (time - self.start) / self.pace
        if not 0 <= now - self._read_to <= TRAIL_TIME:
            self._feed, self._read_to = self._new_feed(), now - TRAIL_TIME
        for each in self._recording.messages(self._feed.topics, self._read_to, now):
            _give(self._feed, *each)
        self._read_to = now
        past = self._history[: np.searchsorted(self._history[:, 0], time, "right")]
        return dataclasses.replace(self._feed.frame(now), time=time, history=past, crowds={})


def _give(feed: Feed, topic: str, when: float, message: Any) -> None:
    with contextlib.suppress(BadMessage):  # the live page dropped it too
        feed.receive(topic, when, message)
