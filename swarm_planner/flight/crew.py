"""The pilots of the drones that share a process, and their common view of the swarm."""

from collections.abc import Mapping, Sequence

from swarm_planner.arrays import Floats
from swarm_planner.flight.commands import Command
from swarm_planner.flight.pilot import Pilot
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.flight.telemetry import Telemetry


class Crew:
    """`starts` is (N, 3) arena m for the whole fleet, of which this crew flies the rows `own`."""

    def __init__(self, starts: Floats, own: Sequence[int], settings: FlightSettings, speed: float) -> None:
        self.swarm = SwarmState.at(starts)
        self.pilots = {index: Pilot(index, starts[index], settings, speed) for index in own}
        self._speed = speed

    def sense(self, index: int, sample: Telemetry) -> Command | None:
        """Take in each sample as it comes. A command that it calls for cannot wait for the next period."""
        self.pilots[index].sense(sample)
        return self.pilots[index].reflex()

    def observe(self, now: float, telemetry: Mapping[int, Telemetry | None]) -> None:
        """Bring our own rows of the swarm up to date."""
        swarm = self.swarm
        for index, pilot in self.pilots.items():
            if (sample := telemetry[index]) is not None:
                pilot.sense(sample)
            if (latest := pilot.fix) is not None:
                swarm.positions[index] = latest.position
                swarm.velocities[index] = latest.velocity
                swarm.voltages[index] = latest.voltage
                swarm.measured[index] = latest.time
            swarm.states[index] = pilot.state
            swarm.targets[index] = pilot.target
            swarm.reported[index] = now

    def tick(self, now: float, telemetry: Mapping[int, Telemetry | None]) -> dict[int, Command]:
        """One control period: the command for each drone that needs one."""
        self.observe(now, telemetry)
        traffic = self.swarm.traffic(now, self._speed)
        for pilot in self.pilots.values():
            pilot.supervise(now, self.swarm, traffic)
        if any(pilot.state != self.swarm.states[index] for index, pilot in self.pilots.items()):
            self.observe(now, telemetry)
            traffic = self.swarm.traffic(now, self._speed)
        commands = {}
        for index, pilot in self.pilots.items():
            if (command := pilot.command(now, traffic)) is not None:
                commands[index] = command
            self.swarm.targets[index] = pilot.target
        return commands
