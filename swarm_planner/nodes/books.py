"""The monitor's account of a flight, made up live or from the recording. It can be pickled."""

import contextlib
import time
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Bools
from swarm_planner.errors import InputError
from swarm_planner.flight.rota import Rota
from swarm_planner.flight.supervisor import State
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.nodes.clouds import NO_USERS, Users, read_users
from swarm_planner.nodes.flight_log import FlightLog
from swarm_planner.nodes.messages import read_rotation
from swarm_planner.nodes.rota_message import read_rota
from swarm_planner.nodes.setup import Setup
from swarm_planner.nodes.swarm_message import read_swarm
from swarm_planner.study.live import LiveMission
from swarm_planner.study.live_layers import BatteryBook, SearchBook
from swarm_planner.study.live_messages import Follower
from swarm_planner.wire import BadMessage, status_values

MEASURE_PERIOD = 0.15  # s
LINGER = 2.0  # s for which a generated message is still followed once it has arrived
FRESH = 1.0  # s for which a measured position stands


def flying(swarm: SwarmState, now: float) -> Bools:
    """(N,) in the air, as far as fresh telemetry tells."""
    return swarm.airborne & (now - swarm.measured < FRESH)


class Books:
    """A `wall_time` is in seconds since the run began."""

    def __init__(self, setup: Setup, out: Path | None) -> None:
        settings = setup.settings
        self.mission = LiveMission(settings, len(setup.fleet))
        self.batteries = BatteryBook(len(setup.fleet)) if settings.energy.enabled else None
        self.search = SearchBook(settings.coverage.range) if settings.search.enabled else None
        linger = settings.scale.to_mission_time(LINGER)
        self.follower = Follower(self.mission, ttl=settings.dtn.ttl, linger=linger)
        self.log = FlightLog(out, setup) if out else None
        self.has_flown = False
        self._setup = setup

    def note_report(self, wall_time: float, swarm: SwarmState, report: SwarmState) -> None:
        if self.log and (self.has_flown or (swarm.states >= State.ARMING).any()):
            self.log.add_report(wall_time, swarm, np.isfinite(report.reported))

    def measure(self, wall_time: float, swarm: SwarmState, aloft: Bools, users: Users) -> None:
        scale = self._setup.settings.scale
        now, uavs = scale.to_mission_time(wall_time), scale.to_city(swarm.positions[:, :2])
        self.has_flown |= bool(aloft.any())
        if self.has_flown and now > self.mission.network.time:
            in_flight = np.where(aloft[:, None], uavs, np.nan)
            self.mission.advance(now, scale.to_city(users.positions), users.ids, in_flight)
            if self.search:
                self.search.note(now, scale.to_city(users.positions), users.ids, uavs[aloft])
            if self.log:
                self.log.add_epoch(now, uavs, aloft, self.batteries.rota if self.batteries else None)

    def note_rota(self, rota: Rota) -> None:
        for giver, taker in self.batteries.note(rota) if self.batteries else ():
            self.mission.network.hand_over(giver, taker)

    def figures(self) -> dict[str, float]:
        more = [book.figures() for book in (self.batteries, self.search) if book]
        return self.mission.figures() | {key: value for each in more for key, value in each.items()}

    def send(self, pair: list[int]) -> None:
        if len(pair) != 2:
            raise BadMessage("it must hold two users' ids, the source and the destination")
        try:
            self.follower.send(*map(int, pair))
        except InputError as error:
            raise BadMessage(str(error)) from None

    def catch_up(self, log: FlightLog, started: float, since: float) -> None:
        """Enter what was recorded from the Unix time `since` on, in a run that began at `started`."""
        from swarm_planner.study.recording import Recording  # rosbags would slow every start

        log.skip_what_is_written()
        swarm, users, due = SwarmState.at(self._setup.starts), NO_USERS, since
        topics = ("swarm", "users", "rotation", "send_message", "relief")
        # From a little earlier, to know where everyone was.
        for topic, at, message in Recording(log.folder / "recording").messages(topics, since - FRESH):
            with contextlib.suppress(BadMessage):  # as it was when it was live
                if topic == "users":
                    users = read_users(message)
                elif topic == "swarm":
                    swarm.merge(report := read_swarm(message, len(self._setup.fleet)))
                    self.note_report(at - started, swarm, report)
                elif topic == "rotation" and at > since:
                    log.add_rotation(read_rotation(message).name, status_values(message))
                elif topic == "relief":
                    self.note_rota(read_rota(message, len(self._setup.fleet)))
                elif topic == "send_message" and at > since:
                    self.send(message.data)
            if at > due and swarm.located.any():
                due = at + MEASURE_PERIOD
                self.measure(at - started, swarm, flying(swarm, time.monotonic() - (time.time() - at)), users)
