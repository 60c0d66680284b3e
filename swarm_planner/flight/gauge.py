"""Estimates what is left in a Crazyflie's battery from its voltage. Times are wall seconds."""

import math
from collections import deque

import numpy as np

# Volts at rest for a charge of 0, 10, ... 100%. The inner points are those that the firmware assumes.
RESTING_VOLTAGE = (3.3, 3.78, 3.83, 3.87, 3.89, 3.92, 3.96, 4.0, 4.04, 4.1, 4.2)
WINDOW = 8.0  # s of readings in flight; a sag of less than three quarters of this changes nothing

_SHARES = np.linspace(0, 1, len(RESTING_VOLTAGE))
_RESTING_WINDOW = 1.0  # s
_STEADY = 0.03  # V
_USUAL_DROP = 0.5  # V that hovering takes off, for a drone that was not seen at rest
_FAILSAFE_MARGIN = 0.03  # V


class Gauge:
    """`drain` is the share of the battery that a second of flight takes.

    It reads `reserve` before the voltage in flight is down to `low_voltage`, where the failsafe acts.
    """

    def __init__(self, drain: float, reserve: float, low_voltage: float) -> None:
        self.charge = math.nan  # from 0 to 1
        self._drain = drain
        self._largest_drop = max(_voltage_at(reserve) - low_voltage - _FAILSAFE_MARGIN, 0.0)
        self._drop: float | None = None  # V that hovering takes off, once it is known for this flight
        self._samples: deque[tuple[float, float]] = deque()  # when, and the voltage
        self._flying = False
        self._read_at = -math.inf

    @property
    def is_settled(self) -> bool:
        """Whether it has a steady reading at rest, which the estimate in flight starts from."""
        voltages = [voltage for _, voltage in self._samples]
        return not self._flying and len(voltages) > 1 and max(voltages) - min(voltages) < _STEADY

    def read(self, now: float, voltage: float, flying: bool) -> None:
        """Call several times a second. A `voltage` of NaN is no reading."""
        if flying != self._flying:
            self._flying, self._drop = flying, None
            self._samples.clear()
        elif flying:
            self.charge = max(self.charge - self._drain * (now - self._read_at), 0.0)
        self._read_at = now
        if voltage > 0:
            self._samples.append((now, voltage))
        while self._samples and self._samples[0][0] < now - (WINDOW if flying else _RESTING_WINDOW):
            self._samples.popleft()
        if not self._samples:
            return
        times, voltages = np.array(self._samples).T
        if not flying:
            self.charge = float(np.interp(voltages.max(), RESTING_VOLTAGE, _SHARES))
        elif now - times[0] > WINDOW - 1:  # until then it counts down
            self._weigh(self._drain * (now - times), voltages)

    def _weigh(self, spent: np.ndarray, voltages: np.ndarray) -> None:
        """`spent` is the share used since each reading. A sag only lowers them, so the high ones count."""
        if self._drop is None:
            drops = np.interp(self.charge + spent, _SHARES, RESTING_VOLTAGE) - voltages
            drop = _USUAL_DROP if math.isnan(self.charge) else float(np.quantile(drops, 0.25))
            self._drop = min(drop, self._largest_drop)
        charges = np.interp(voltages + self._drop, RESTING_VOLTAGE, _SHARES) - spent
        self.charge = max(float(np.quantile(charges, 0.75)), 0.0)


def _voltage_at(charge: float) -> float:
    return float(np.interp(charge, _SHARES, RESTING_VOLTAGE))
