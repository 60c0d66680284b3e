"""Virtual drones in real time, with real cflib and a real squadron above them."""

import contextlib
import dataclasses
import threading
import time

import numpy as np

from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.crazyflie.squadron import Squadron
from swarm_planner.crazyflie.virtual.dongle import Dongle
from swarm_planner.crazyflie.virtual.server import VirtualServer
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import State

CORNERS = np.array([[-0.5, -0.5, 0], [0.5, 0.5, 0], [0.5, -0.5, 0], [-0.5, 0.5, 0]], dtype=float)
PATIENCE = 60.0  # s; it only decides how long a failure takes


class Rig(contextlib.ExitStack):
    """`count` drones, by UDP or else behind dongle number `radio`, which the caller must plug in."""

    def __init__(self, count, radio=None, **virtual):
        super().__init__()
        self.everyone = list(range(count))
        self.server = self.enter_context(
            VirtualServer(VirtualSwarm(CORNERS[:count], VirtualSettings(**virtual)), 0)
        )
        uris = self.server.uris
        if radio is not None:
            uris = [f"radio://{radio}/80/2M/E7E7E7E70{index}" for index in self.everyone]
            self.dongle = Dongle(dict(zip(uris, self.server.uris, strict=True)))
        self.fleet = [Drone(f"cf{i + 1}", uris[i], tuple(CORNERS[i].tolist())) for i in self.everyone]
        self.goals = CORNERS[:count, :2].copy()
        self.tracked = {}  # the orientation that motion capture gives, by drone
        self.squadron = None
        self._done = threading.Event()
        self.callback(self._done.set)
        self.callback(self.kill_bridge)
        threading.Thread(target=self._feed, daemon=True).start()

    def change(self, index, **fields):
        self.fleet[index] = dataclasses.replace(self.fleet[index], **fields)

    def start_bridge(self, flight=None, **preflight):
        # A test machine can be slower than any radio.
        settings = PreflightSettings(max_latency=1.0, **preflight)
        flight = FlightSettings(height=0.4, **flight or {})
        squadron = Squadron(tuple(self.fleet), self.fleet[0].radio, 0.6, flight, settings, MocapSettings())
        squadron.start()
        self.squadron = squadron
        return self

    def kill_bridge(self):
        if (squadron := self.squadron) is not None:
            self.squadron = None
            squadron.close()
            for link in squadron.links.values():
                link.join()

    def order(self, order, drones=None):
        return self.squadron.order(order, drones or self.everyone)

    def state(self, index):
        return self.squadron.status(index)[0]

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, [self.squadron.describe(i) for i in self.everyone]
            time.sleep(0.03)

    def until_state(self, state, drones=None):
        self.until(lambda: all(self.state(index) is state for index in drones or self.everyone))

    def until_told(self, index, words):
        self.until(lambda: words in self.squadron.describe(index))

    def take_off(self, drones=None, rising=None):
        self.until(lambda: self.order("takeoff", drones) is None)
        self.until_state(State.FLYING, rising or drones)

    def land(self, drones=None):
        self.order("land", drones)
        self.until_state(State.READY, drones)

    def inject(self, fault):
        with self.server.held() as swarm:
            swarm.inject(fault)

    @property
    def positions(self):
        with self.server.held() as swarm:
            return swarm.positions

    def happenings(self, index):
        """What has really happened to a drone, in order."""
        with self.server.held() as swarm:
            return [each.kind for each in swarm.record.events if each.drone == index and each.kind != "fault"]

    def _feed(self):
        while not self._done.wait(0.02):
            if (squadron := self.squadron) is None:
                continue
            for index, goal in enumerate(self.goals):
                squadron.set_goal(index, goal.copy())
            for index, turn in list(self.tracked.items()):
                link = squadron.links[index]
                with contextlib.suppress(ValueError):
                    link.forward(link.mocap.take(time.monotonic(), 0, tuple(self.positions[index]), turn))
