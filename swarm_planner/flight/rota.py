"""What the scheduler tells the other nodes of the relief."""

from typing import NamedTuple

from swarm_planner.arrays import Floats, Ints


class Rota(NamedTuple):
    """A row for each of the N drones."""

    pads: Floats  # (N, 2) arena m
    charge: Floats  # (N,) from 0 to 1; NaN if not known
    duties: Ints  # (N,) a Duty
    relieved: Ints  # (N,) the drone whose messages it last took over, or -1
    relieved_at: Floats  # (N,) mission s
