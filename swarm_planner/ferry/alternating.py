"""Two fleets over the same clusters: one covers while the other ferries (the paper's section IV-b)."""

import dataclasses
from collections.abc import Callable

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.ferry.clock import RotationClock, arrival_timeout
from swarm_planner.ferry.planner import Mission, Observation, Rotation
from swarm_planner.ferry.rotation import RotationPlanner


class _Permit:
    """Takes the place of a fleet's clock, so that the fleet rotates only when it is told to."""

    def __init__(self) -> None:
        self.granted = False

    def tick(self, time: float, arrived: bool) -> bool:
        granted, self.granted = self.granted, False
        return granted


class AlternatingPlanner:
    """The fleets rotate in turns. Under either timing, one stays until the other has arrived."""

    def __init__(self, mission: Mission, make_fleet: Callable[[Mission], RotationPlanner]) -> None:
        self._fleets = (make_fleet(mission), make_fleet(mission))
        self._permits = (_Permit(), _Permit())
        for fleet, permit in zip(self._fleets, self._permits, strict=True):
            fleet.clock = permit
        self._clock = RotationClock(mission)
        self._timeout = arrival_timeout(mission)
        self._dwell = mission.ferry.timing == "dwell"
        self._sides: dict[int, int] = {}  # each UAV's fleet, by its id
        self._moved = 1  # the fleet that rotated last
        self._moved_at: float | None = None
        self._rotation: Rotation | None = None

    @property
    def rotation(self) -> Rotation | None:
        """The state after the latest `plan`, with the rotations of both fleets counted together."""
        return self._rotation

    def plan(self, observation: Observation) -> Floats:
        sides = self._share_out(observation.uav_ids.tolist())
        if len(sides) and len(observation.centroids) and self._is_due(observation.time):
            self._moved = 1 - self._moved if len(sides) > 1 else int(sides[0])
            self._moved_at = observation.time
            self._permits[self._moved].granted = True
        goals = np.empty((len(sides), 2))
        for side, fleet in enumerate(self._fleets):
            rows = sides == side
            own = dataclasses.replace(
                observation, uavs=observation.uavs[rows], uav_ids=observation.uav_ids[rows]
            )
            goals[rows] = fleet.plan(own)
        self._rotation = self._merge_rotations(sides)
        return goals

    def _is_due(self, time: float) -> bool:
        if self._moved_at is None or time < self._moved_at:
            self._moved_at = time
            return self._clock.tick(time, False)
        arrived = self._rotation is not None and self._rotation.arrived
        may_leave = self._dwell or arrived or time - self._moved_at >= self._timeout
        return may_leave and self._clock.tick(time, arrived)

    def _share_out(self, ids: list[int]) -> Ints:
        """The (N,) fleet of each UAV. The sizes differ by one at most, and as few UAVs as possible change."""
        sides: dict[int, int] = {}
        room = [(len(ids) + 1) // 2] * 2
        for uav in sorted(ids, key=lambda uav: uav not in self._sides):
            side = self._sides.get(uav, int(room[1] > room[0]))
            sides[uav] = side if room[side] else 1 - side
            room[sides[uav]] -= 1
        self._sides = sides
        return np.array([sides[uav] for uav in ids], dtype=np.int64)

    def _merge_rotations(self, sides: Ints) -> Rotation | None:
        states = {side: state for side, fleet in enumerate(self._fleets) if (state := fleet.rotation)}
        if not states:
            return None
        clusters = np.empty(len(sides), dtype=np.int64)
        for side, state in states.items():
            clusters[sides == side] = state.clusters
        return Rotation(
            count=sum(fleet.rotations for fleet in self._fleets),
            jump=states[self._moved].jump if self._moved in states else 0,
            jumps_per_round=sum(state.jumps_per_round for state in states.values()),
            clusters=clusters,
            arrived=all(state.arrived for state in states.values()),
        )
