"""A swarm of simulated Crazyflies in simulated time, with no I/O."""

import numpy as np
from numpy.typing import ArrayLike

from swarm_planner.arrays import Bools, Floats
from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.faults import Fault
from swarm_planner.crazyflie.virtual.kernel import run
from swarm_planner.crazyflie.virtual.planner import SMOOTH, plan_move
from swarm_planner.crazyflie.virtual.record import Event, Record
from swarm_planner.crazyflie.virtual.script import Script, require_drones
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import (
    COLLIDED,
    DRONE,
    FELL,
    GOT_LOCKED,
    RATE,
    TOOK_OFF,
    TOUCHED_DOWN,
    Clock,
)
from swarm_planner.errors import InputError

_DRAWN_AT_ONCE = 200  # ticks of noise


class VirtualSwarm:
    """Drones that stand switched on at `starts`: (N, 2) or (N, 3), arena metres.

    Each one's floor is the height at which it starts. The same seed and the same commands at the same
    times give the same flight, however `advance` cuts the time up.
    """

    def __init__(self, starts: ArrayLike, settings: VirtualSettings | None = None, seed: int = 0) -> None:
        points = np.asarray(starts, dtype=float)
        if points.shape[1:] not in ((2,), (3,)) or not len(points) or not np.isfinite(points).all():
            raise InputError(
                f"virtual drones cannot start at {points.tolist()}; "
                "give at least one drone, and a finite x, y or x, y, z for each"
            )
        self.settings = settings or VirtualSettings()
        self.record = Record()
        self._clock = Clock()
        self._asked = 0.0  # ticks, with the fraction that has not been stepped yet
        self._random = np.random.default_rng(seed)
        self._draws = np.zeros((_DRAWN_AT_ONCE, len(points), 6))
        self._state = np.zeros(len(points), DRONE)
        self._state["position"][:, : points.shape[1]] = points
        self._state["floor"] = self._state["position"][:, 2]
        self._state["lowest"] = self._state["highest"] = self._state["position"]
        self._state["charge"] = 1.0
        self._landed_at: dict[int, float] = {}  # s, by drone, until its battery is swapped
        self.drones = [VirtualDrone(self._state, i, self._clock, self.settings) for i in range(len(points))]
        self._script = Script(self._state, self.record, seed)
        self.links = self._script.links
        require_drones(self.settings.faults, len(points))
        self._awaiting_take_off = [fault for fault in self.settings.faults if fault.at is not None]
        for fault in self.settings.faults:
            if fault.at is None:
                self.inject(fault)
        # Compile now, not in the middle of a flight in real time.
        run(self._state, 0, 0, self._draws)
        plan_move(self._state.copy(), 0, 0, (0.0, 0.0, 0.0, 0.0), 0, 1.0, SMOOTH)

    @property
    def time(self) -> float:
        """Seconds since the start, in whole ticks."""
        return self._clock.tick / RATE

    @property
    def positions(self) -> Floats:
        """(N, 3) true positions, in arena metres."""
        return self._state["position"].copy()

    @property
    def velocities(self) -> Floats:
        """(N, 3) true velocities, in m/s."""
        return self._state["velocity"].copy()

    @property
    def estimates(self) -> tuple[Floats, Floats]:
        """(N, 3) positions and (N, 3) velocities, as the drones believe them."""
        return self._state["estimate"].copy(), self._state["estimated_velocity"].copy()

    @property
    def extremes(self) -> tuple[Floats, Floats]:
        """The (N, 3) least and (N, 3) greatest coordinates that each drone has really had."""
        return self._state["lowest"].copy(), self._state["highest"].copy()

    @property
    def airborne(self) -> Bools:
        """(N,) whether each drone is really off the floor."""
        return self._state["airborne"].copy()

    def inject(self, fault: Fault) -> None:
        """Add a fault whose `at` counts from now."""
        self._script.add(fault, self._clock.tick)
        self._script.play(self._clock.tick)

    def advance(self, seconds: float) -> None:
        """Let time pass. What is left over from a whole number of ticks counts towards the next call."""
        self._asked += seconds * RATE
        clock, until = self._clock, int(self._asked + 1e-6)
        while clock.tick < until:
            used = clock.tick % _DRAWN_AT_ONCE
            if used == 0:
                self._random.standard_normal(out=self._draws)
            stop = int(min(until, clock.tick - used + _DRAWN_AT_ONCE, self._script.next_tick))
            clock.tick, closest, news = run(self._state, clock.tick, stop, self._draws)
            self.record.closest_approach = min(self.record.closest_approach, closest)
            if news:
                self._record_news()
            self._script.play(clock.tick)
        self._swap_batteries()

    def _swap_batteries(self) -> None:
        for index, landed in list(self._landed_at.items()):
            if self._state["airborne"][index] or self.settings.swap_time is None:
                del self._landed_at[index]
            elif self.time >= landed + self.settings.swap_time:
                self.drones[index].set_charge(1.0)
                del self._landed_at[index]

    def _record_news(self) -> None:
        for index in np.flatnonzero(self._state["news"]).tolist():
            row, drone = self._state[index], self.drones[index]
            for bit, kind, detail in (
                (TOOK_OFF, "takeoff", ""),
                (COLLIDED, "contact", f"with drone {row['other']}"),
                (GOT_LOCKED, "locked", drone.trouble),
                (TOUCHED_DOWN, "landing", f"at {row['impact']:.1f} m/s"),
                (FELL, "fall", f"at {row['impact']:.1f} m/s: {drone.trouble}"),
            ):
                if row["news"] & bit:
                    self.record.events.append(Event(self.time, index, kind, detail))
            if row["news"] & TOUCHED_DOWN:
                self._landed_at[index] = self.time
            while row["news"] & TOOK_OFF and self._awaiting_take_off:
                self._script.add(self._awaiting_take_off.pop(0), self._clock.tick)
            row["news"] = 0
