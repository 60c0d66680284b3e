"""What became of each message."""

import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats, Ints


@dataclass(frozen=True)
class Deliveries:
    """One row for each message sent, by its number, those still to be created included."""

    source: Ints  # (messages,) node
    destination: Ints  # (messages,) node
    created: Floats  # (messages,) s
    delivered: Floats  # (messages,) s; NaN where it has not arrived

    @property
    def delays(self) -> Floats:
        """The time that each delivered message took, s."""
        return (self.delivered - self.created)[~np.isnan(self.delivered)]

    @property
    def probability(self) -> float:
        """The share of messages delivered; NaN if there are none."""
        return len(self.delays) / len(self.created) if len(self.created) else math.nan

    @property
    def mean_delay(self) -> float:
        """The mean of `delays`, s; NaN if nothing has arrived."""
        delays = self.delays
        return float(delays.mean()) if len(delays) else math.nan
