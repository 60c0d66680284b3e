"""What one process knows about every drone of the fleet."""

from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.flight.spacing import outline
from swarm_planner.flight.supervisor import AIRBORNE, CRUISING, State
from swarm_planner.flight.traffic import Traffic

REPORT_TIMEOUT = 0.5  # s without news of a drone's bridge before the others hold
SETTLING_TIME = 3.0  # s after which a drone without commands has finished its last move
# Seconds of flight by which a drone may end up beside its last known claim.
UNREPORTED_FLIGHT = 0.6  # a bridge that is cut off steers on until it misses the others
UNHEARD_FLIGHT = 0.2  # a drone whose link has died stops at any one of its last few targets

_IS_AIRBORNE = np.array([state in AIRBORNE for state in State])
_IS_CRUISING = np.array([state in CRUISING for state in State])


@dataclass
class SwarmState:
    """One row for each drone, in the fleet's order. Times are on this process's clock."""

    positions: Floats  # (N, 3) arena m; the start position until it is first measured
    velocities: Floats  # (N, 3) m/s
    targets: Floats  # (N, 2) arena m, where its last command ends
    voltages: Floats  # (N,) V
    states: Ints  # (N,) `State`
    measured: Floats  # (N,) s, when the position was true; -inf if never
    reported: Floats  # (N,) s, when its bridge last spoke; -inf if never
    on_call: Bools  # (N,) the scheduler may send it up

    @classmethod
    def at(cls, starts: Floats) -> "SwarmState":
        """Nothing known yet about drones that should stand at the (N, 3) `starts`."""
        count = len(starts)
        return cls(
            positions=np.array(starts, dtype=np.float64),
            velocities=np.zeros((count, 3)),
            targets=np.array(starts[:, :2], dtype=np.float64),
            voltages=np.zeros(count),
            states=np.full(count, State.OFFLINE, dtype=np.int64),
            measured=np.full(count, -np.inf),
            reported=np.full(count, -np.inf),
            on_call=np.zeros(count, bool),
        )

    def copy(self) -> "SwarmState":
        return SwarmState(**{name: column.copy() for name, column in vars(self).items()})

    def merge(self, report: "SwarmState") -> None:
        """Take the rows of `report` that are newer than ours."""
        # A restarted bridge knows less about its drones than we do, until it hears from them.
        informed = report.located | ~self.located
        rows = (report.reported > self.reported) & informed
        for name, column in vars(self).items():
            column[rows] = getattr(report, name)[rows]

    @property
    def located(self) -> Bools:
        return np.isfinite(self.measured)

    @property
    def airborne(self) -> Bools:
        return np.asarray(_IS_AIRBORNE[self.states])

    @property
    def cruising(self) -> Bools:
        return np.asarray(_IS_CRUISING[self.states])

    def heard(self, now: float, within: float = SETTLING_TIME) -> Bools:
        return now - self.reported < within

    def on_duty(self, now: float) -> Bools:
        """The drones that can be given goals."""
        return self.cruising & self.heard(now)

    def unsettled(self, now: float) -> Bools:
        """Drones whose bridge has just gone silent. It may be we who are cut off, so grounded ones count."""
        return self.heard(now) & ~self.heard(now, REPORT_TIMEOUT)

    def traffic(self, now: float, speed: float) -> Traffic:
        """The swarm as guidance sees it, where drones cruise at `speed` m/s."""
        fresh = self.heard(now, REPORT_TIMEOUT)
        return Traffic(
            positions=self.positions[:, :2],
            velocities=self.velocities[:, :2],
            targets=self.targets,
            ages=np.minimum(np.maximum(now - self.measured, 0), SETTLING_TIME),
            yielding=(self.states == State.FLYING) & fresh,
            margins=self._margins(fresh, speed),
        )

    def obstacles(self, on_duty: Bools, speed: float) -> Floats:
        """(F, 2) points, for `spread_goals`, that cover wherever the drones not `on_duty` can be."""
        margins = self._margins(on_duty, speed)
        return outline(self.positions[~on_duty, :2], self.targets[~on_duty], margins[~on_duty])

    def _margins(self, heard: Bools, speed: float) -> Floats:
        silent, lost = self.cruising & ~heard, self.states == State.LOST
        return np.asarray(speed * (UNREPORTED_FLIGHT * silent + UNHEARD_FLIGHT * lost))
