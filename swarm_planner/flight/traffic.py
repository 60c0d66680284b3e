"""What one drone knows of the whole swarm."""

from dataclasses import dataclass, field

import numpy as np

from swarm_planner.arrays import Bools, Floats


@dataclass(frozen=True)
class Traffic:
    """One row for each of K drones, the one that is steering included. Arena frame."""

    positions: Floats
    """(K, 2) m."""
    velocities: Floats
    """(K, 2) m/s."""
    targets: Floats
    """(K, 2) m: where the last `go_to` ends, or the position if there was none."""
    ages: Floats
    """(K,) s since the row was true."""
    yielding: Bools
    """(K,) False if it will not get out of the way: grounded, taking off, landing, holding or lost."""
    margins: Floats = field(default_factory=lambda: np.zeros(0))
    """(K,) m by which it may have strayed from its claim unseen; none if empty."""

    def __post_init__(self) -> None:
        # Compiled code checks no bounds, and another array type would compile anew in mid-flight.
        count = len(self.positions)
        if not len(self.margins):
            object.__setattr__(self, "margins", np.zeros(count))
        for name, shape, kind in (
            ("positions", (count, 2), float),
            ("velocities", (count, 2), float),
            ("targets", (count, 2), float),
            ("ages", (count,), float),
            ("yielding", (count,), bool),
            ("margins", (count,), float),
        ):
            array = np.array(getattr(self, name), kind, order="C")
            if array.shape != shape:
                raise ValueError(f"{name} has shape {array.shape}; {count} drones need {shape}")
            object.__setattr__(self, name, array)

    def gaps(self, me: int) -> Floats:
        """(K,) m from the claim of drone `me` to each one; negative for an overlap, inf for its own."""
        # Every node imports this module, and Numba is a quarter of a node's start.
        from swarm_planner.flight.separation import claims_of, gaps_from

        return np.asarray(gaps_from(claims_of(self.positions, self.velocities, self.targets), me))
