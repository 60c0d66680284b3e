"""Real pilots against virtual drones, in simulated time."""

import numpy as np

from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.flight.commands import Arm, CutMotors, GoTo, Land, TakeOff
from swarm_planner.flight.crew import Crew
from swarm_planner.flight.guidance import PERIOD
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import Event, State
from swarm_planner.flight.telemetry import Status, Telemetry

STARTS = np.array([[-1.0, 0, 0], [1.0, 0, 0]])
SWAPPED = STARTS[::-1, :2]


class Flight:
    def __init__(self, **virtual):
        self.world = VirtualSwarm(STARTS, VirtualSettings(**virtual), seed=0)
        self.crew = Crew(STARTS, [0, 1], FlightSettings(), 0.6)
        self.telemetry = {0: None, 1: None}
        self.run(1)

    def order(self, order):
        for pilot in self.crew.pilots.values():
            pilot.order(order)
        return self

    def run(self, seconds, goals=None, unlinked=()):
        for _ in range(round(seconds / PERIOD)):
            now = self.world.time
            for index, drone in enumerate(self.world.drones):
                if index not in unlinked:
                    motion = drone.estimate, drone.estimated_velocity
                    self.telemetry[index] = Telemetry(now, *motion, Status(drone.info & 0xFF), drone.voltage)
                if goals is not None:
                    self.crew.pilots[index].set_goal(goals[index], now)
            for index, command in self.crew.tick(now, self.telemetry).items():
                drone = self.world.drones[index]
                methods = {Arm: drone.arm, TakeOff: drone.takeoff, GoTo: drone.go_to, Land: drone.land}
                if index not in unlinked:
                    (methods | {CutMotors: drone.emergency_stop})[type(command)](*vars(command).values())
            self.world.advance(PERIOD)
        return [pilot.state for pilot in self.crew.pilots.values()]


def test_brushless_drones_are_armed_swap_land_and_fly_again():
    flight = Flight(brushless=True)
    for goals in (SWAPPED, STARTS[:, :2]):
        assert flight.order(Event.TAKE_OFF).run(14, goals) == [State.FLYING] * 2
        assert np.abs(flight.world.positions - np.c_[goals, [0.6, 0.6]]).max() < 0.08
        assert flight.order(Event.LAND).run(12, goals) == [State.READY] * 2
        assert not flight.world.airborne.any()
    assert (flight.world.record.falls, flight.world.record.contacts) == (0, 0)
    assert flight.world.record.closest_approach > 0.25


def test_without_goals_drones_hold_and_then_land():
    flight = Flight().order(Event.TAKE_OFF)
    assert flight.run(10) == [State.HOLDING] * 2
    assert flight.crew.pilots[0].reason == "no fresh goal"
    assert flight.run(20) == [State.READY] * 2
    assert flight.world.record.falls == 0


def test_a_drone_that_loses_its_link_hovers_and_the_other_keeps_clear():
    flight = Flight().order(Event.TAKE_OFF)
    flight.run(3.6, SWAPPED)
    assert flight.run(15, SWAPPED, unlinked=[0]) == [State.LOST, State.FLYING]
    assert flight.world.airborne.all()
    assert flight.world.record.closest_approach > 0.25
    assert flight.run(8, SWAPPED) == [State.READY, State.FLYING]
    assert flight.world.record.falls == 0


def test_a_new_crew_takes_over_drones_in_the_air():
    flight = Flight().order(Event.TAKE_OFF)
    flight.run(4, SWAPPED)
    flight.world.advance(5)
    flight.crew = Crew(STARTS, [0, 1], FlightSettings(), 0.6)
    assert flight.run(10, SWAPPED) == [State.FLYING] * 2
    assert np.abs(flight.world.positions[:, :2] - SWAPPED).max() < 0.08


def test_a_drone_lands_before_its_battery_is_flat():
    flight = Flight().order(Event.TAKE_OFF)
    flight.world.drones[0].set_charge(0.2)
    states = flight.run(120, STARTS[:, :2])
    assert not flight.world.airborne[0]
    assert (states[1], flight.world.record.falls) == (State.FLYING, 0)


def test_an_emergency_stop_holds_until_the_drone_is_rebooted():
    flight = Flight().order(Event.TAKE_OFF)
    flight.run(4, SWAPPED)
    assert flight.order(Event.EMERGENCY).run(3) == [State.CUT] * 2
    assert not flight.world.airborne.any()
    assert flight.order(Event.TAKE_OFF).run(3) == [State.CUT] * 2
    flight.world.drones[0].reboot()
    assert flight.run(3)[0] in (State.GROUNDED, State.READY)
    assert not flight.world.airborne.any()
