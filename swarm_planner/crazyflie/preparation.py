"""Gets a connected drone fit to fly. A drone that is found in the air is left alone until it has landed."""

import numpy as np

from swarm_planner.crazyflie.checks import battery_check, firmware_check, link_check
from swarm_planner.crazyflie.connection import Connection, Health
from swarm_planner.crazyflie.estimator import Estimator
from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.crazyflie.positioning import BLIND_VARIANCE, Positioning
from swarm_planner.crazyflie.settings import PreflightSettings
from swarm_planner.flight.telemetry import Check, Status, Telemetry

_ESTIMATOR, _KALMAN = "stabilizer.estimator", 2
_RESET = "kalman.resetEstimation"
_FRESH = 0.5  # s for which a sample shows that the drone is on the ground
_NO_POSITION = Check("position", "wait", "unknown until its estimate has converged")
_NOT_RESET = Check("estimator", "wait", "not reset until its firmware and positioning pass")


class Preparation:
    def __init__(
        self, drone: Drone, connection: Connection, positioning: Positioning, settings: PreflightSettings
    ) -> None:
        self.checks: tuple[Check, ...] = (Check("link", "wait", "measuring the latency"),)
        self._drone, self._connection, self._settings = drone, connection, settings
        self._positioning = positioning
        self._estimator = Estimator(connection.parameters, np.array(drone.start), settings.estimator_timeout)
        self._firmware: Check | None = None

    def knows_its_place(self, health: Health) -> bool:
        """Whether the estimate of the standing drone means anything in the arena's frame."""
        if self._positioning.source == "flow":
            return self._estimator.counts_from_start
        return max(health.variance) <= BLIND_VARIANCE

    def advance(self, now: float, sample: Telemetry, health: Health) -> None:
        """Take the next step and renew `checks`. Call it several times a second."""
        quality, parameters = self._connection.quality, self._connection.parameters
        flying = Status.FLYING in sample.status
        standing = not flying and now - sample.time < _FRESH
        if parameters.are_read and (standing or self._positioning.source is None):
            self._positioning.choose(parameters.get)
        if parameters.are_read and standing and self._firmware is None:
            self._firmware = self._write_parameters()
        firmware = self._firmware or Check("firmware", "wait", "reading its parameters")
        positioning = self._positioning.check(now, health, flying)
        source, estimator = self._positioning.source, _NOT_RESET
        if standing and source and not (firmware.blocks or positioning.blocks):
            estimator = self._estimator.advance(
                now, source, sample.position, self._positioning.variance(health)
            )
        else:
            self._estimator.pause()
        if flying:
            estimator = Check("estimator", "wait", "it is checked again on the ground")
        self.checks = (
            link_check(quality.share(now), quality.latency, self._settings.max_latency),
            firmware,
            Check("battery", "wait", "under load") if flying else battery_check(sample.voltage, self._drone),
            positioning,
            estimator,
            *([_NO_POSITION] if estimator.blocks else []),
        )

    def _write_parameters(self) -> Check:
        parameters = self._connection.parameters
        wanted = {name: value for name, value in self._drone.parameters.items() if name != _RESET}
        lacking, refused = [], []
        if wanted.get(_ESTIMATOR, _KALMAN) != _KALMAN:
            refused.append(f"{_ESTIMATOR} must be {_KALMAN}, the Kalman filter")
        if parameters.get(_ESTIMATOR) != _KALMAN:
            parameters.write(_ESTIMATOR, _KALMAN)  # without a deck, the firmware starts with another
        for name, value in wanted.items():
            try:
                if name != _ESTIMATOR:
                    parameters.write(name, value)
            except KeyError:
                lacking.append(name)
            except ValueError as error:
                refused.append(str(error))
        return firmware_check(self._connection.protocol, wanted, lacking, refused)
