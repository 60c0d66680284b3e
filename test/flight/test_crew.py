"""Each failsafe, with real pilots and virtual drones in simulated time."""

import math
from dataclasses import replace

import numpy as np
import pytest

from swarm_planner.crazyflie.campaign.rig import Rig
from swarm_planner.crazyflie.virtual import faults as f
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.flight.commands import Arm, Land, TakeOff
from swarm_planner.flight.crew import Crew
from swarm_planner.flight.guidance import PERIOD
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.flight.supervisor import Event, State
from swarm_planner.flight.telemetry import Status, Telemetry

STARTS = np.array([[-1.0, 0, 0], [1.0, 0, 0]])
HOME, SWAPPED = STARTS[:, :2], STARTS[::-1, :2]
READY, FLYING, HOLDING = State.READY, State.FLYING, State.HOLDING


class Flight(Rig):
    """Two drones on two radios. Faults strike the first."""

    def __init__(self, starts=STARTS, speed=0.6, **virtual):
        super().__init__(starts, [[0], [1]], FlightSettings(), VirtualSettings(**virtual), speed, seed=0)
        self.goals = starts[:, :2]
        self.seen = set()  # states of the first drone
        self.run(3)

    @property
    def pilot(self):
        return self.bridges[0].crew.pilots[0]

    def run(self, seconds, order=None, who=None):
        if order:
            self.order(order, who)
        for _ in range(round(seconds / PERIOD)):
            for index, pilot in self.pilots().items():
                if self.goals is not None:
                    pilot.set_goal(self.goals[index], self.world.time)
            self.run_period()
            self.seen |= {pilot.state for index, pilot in self.pilots().items() if index == 0}
        return [pilot.state for pilot in self.pilots().values()]

    def strike(self, kind, **details):
        self.world.inject(kind(drone="cf1", **details))
        return self

    def assert_unharmed(self):
        assert (self.world.record.falls, self.world.record.contacts) == (0, 0)
        assert self.world.record.closest_approach > 0.25


def aloft(goals=HOME, seconds=4, **options):
    flight = Flight(**options)
    flight.goals = goals
    assert flight.run(seconds, Event.TAKE_OFF) == [FLYING] * 2
    flight.seen.clear()
    return flight


@pytest.mark.parametrize("brushless", [False, True])
def test_drones_swap_land_and_fly_again(brushless):
    flight = Flight(brushless=brushless)
    for flight.goals in (SWAPPED, HOME):
        assert flight.run(14, Event.TAKE_OFF) == [FLYING] * 2
        assert np.abs(flight.world.positions - np.c_[flight.goals, [0.6, 0.6]]).max() < 0.08
        assert flight.run(12, Event.LAND) == [READY] * 2
        assert not flight.world.airborne.any()
    flight.assert_unharmed()


def test_a_take_off_that_telemetry_does_not_confirm_is_called_off():
    flight = Flight().strike(f.StuckTakeOff)
    assert flight.run(8, Event.TAKE_OFF) == [READY, FLYING]
    assert flight.pilot.ended_by is Event.TAKE_OFF_FAILED
    assert "take-off was not confirmed" in flight.pilot.reason
    assert FLYING not in flight.seen
    assert not flight.world.drones[0].info & Status.FLYING


def test_without_goals_drones_hold_and_then_land():
    flight = aloft()
    flight.goals = None
    assert flight.run(1.6) == [FLYING] * 2
    assert flight.run(0.8) == flight.run(19) == [HOLDING] * 2
    assert flight.pilot.reason == "no fresh goal"
    assert flight.run(8) == [READY] * 2
    flight.assert_unharmed()


def test_a_long_hold_by_the_operator_can_be_resumed():
    flight = aloft()
    assert flight.run(25, Event.HOLD) == [HOLDING] * 2
    flight.pilot.resume()
    assert flight.run(1) == [FLYING, HOLDING]


def test_a_hold_that_nobody_can_end_is_ended_by_a_landing():
    flight = aloft()
    flight.run(1, Event.HOLD)
    flight.bridges[0].cut_off = True
    assert flight.run(30) == [HOLDING]
    assert flight.world.airborne.tolist() == [False, True]


def test_a_short_silence_only_pauses_a_drone():
    flight = aloft(SWAPPED).strike(f.DeadLink, duration=0.9)
    assert flight.run(10) == [FLYING] * 2
    assert State.LOST in flight.seen


def test_a_drone_that_loses_its_link_hovers_clear_of_the_other_and_lands_once_it_is_back():
    flight = aloft(SWAPPED, 3).strike(f.DeadLink, duration=15)
    assert flight.run(15) == [State.LOST, FLYING]
    assert flight.world.airborne.all()
    assert math.dist(flight.world.positions[1, :2], SWAPPED[1]) < 0.7
    assert flight.run(8) == [READY, FLYING]
    flight.assert_unharmed()


@pytest.mark.parametrize(
    ("kind", "details", "state"),
    [(f.DeadLink, {"direction": "telemetry"}, State.LOST), (f.Delay, {"seconds": 0.7}, State.OFFLINE)],
)
def test_a_drone_that_hears_but_is_not_heard_in_time_is_landed(kind, details, state):
    flight = aloft(SWAPPED).strike(kind, **details)
    assert flight.run(12) == [state, FLYING]
    assert flight.world.airborne.tolist() == [False, True]
    flight.assert_unharmed()


def test_a_drone_that_does_not_follow_holds_and_is_landed_until_it_hears():
    flight = aloft()
    flight.goals = np.array([[-1.0, 1.5], [1.0, 0]])
    flight.strike(f.DeadLink, direction="commands", duration=14).run(14)
    assert (flight.pilot.state, flight.pilot.ended_by) == (State.LANDING, Event.ASTRAY)
    assert HOLDING in flight.seen
    assert flight.run(12) == [READY, FLYING]
    flight.assert_unharmed()


def test_the_others_hold_for_a_silent_bridge_and_then_carry_on():
    flight = aloft(SWAPPED, 3)
    flight.bridges[0].crew = None
    assert flight.run(1) == [HOLDING]
    assert flight.run(3) == [FLYING]
    flight.start(flight.bridges[0])
    assert flight.run(14) == [FLYING] * 2
    assert np.abs(flight.world.positions[:, :2] - SWAPPED).max() < 0.08
    flight.assert_unharmed()


def test_a_restarted_bridge_finishes_a_landing():
    flight = aloft()
    flight.run(2.4, Event.LAND)
    flight.start(flight.bridges[0])
    assert flight.run(9) == [READY] * 2
    assert not flight.world.airborne.any()


@pytest.mark.parametrize(("duration", "lands"), [(4.5, False), (6, True)])
def test_a_sag_is_told_from_a_low_battery_by_how_long_it_lasts(duration, lands):
    flight = aloft().strike(f.BatterySag, volts=0.9, duration=duration)
    assert flight.run(14) == [READY if lands else FLYING, FLYING]


def test_a_drone_lands_before_its_battery_is_flat():
    flight = aloft().strike(f.LowBattery, charge=0.1)
    assert flight.run(30) == [READY, FLYING]
    assert flight.pilot.ended_by is Event.BATTERY_LOW
    flight.assert_unharmed()


@pytest.mark.parametrize("duration", [None, 0.3])
@pytest.mark.parametrize("offset", [(0.2, 0, 0), (-2, 0, 0), (0, 0.5, 0.4), (0, 0, -0.55)])
def test_after_a_jump_in_its_estimate_a_drone_stays_put_and_lands(offset, duration):
    flight = aloft().strike(f.Jump, offset=offset, duration=duration)
    assert flight.run(9) == [State.GROUNDED if duration is None else READY, FLYING]
    assert flight.pilot.ended_by is Event.JUMPED
    assert max(np.abs(each[0, :2] - HOME[0]).max() for each in flight.world.extremes) < 0.1
    assert math.dist(flight.view.positions[0], flight.world.positions[0]) < 0.03
    flight.assert_unharmed()


@pytest.mark.parametrize("at", [0.4, 0.6, 1.0, 5.6, 6.4, 7.0, 7.4, 7.8, 8.6])
def test_a_jump_on_the_way_up_or_down_is_answered_too(at):
    flight = Flight().strike(f.Jump, at=at, offset=(0.8, 0, -0.2))
    flight.run(4, Event.TAKE_OFF)
    assert flight.run(14, Event.LAND) == [State.GROUNDED, READY]
    assert math.dist(flight.world.positions[0], STARTS[0]) < 0.1
    flight.assert_unharmed()


def test_fast_turns_with_loss_and_noise_are_no_jump():
    flight = aloft(speed=1.0, noise=0.01).strike(f.PacketLoss, share=0.5)
    for flight.goals in (SWAPPED, HOME) * 5:
        flight.run(2)
    assert flight.pilot.ended_by is None


def test_a_drone_blown_over_the_fence_comes_back_inside_and_lands():
    flight = aloft(np.array([[-1.9, 0], [1.0, 0]]), 8).strike(f.Gust, velocity=(-8, 0, 0), duration=3)
    flight.run(12)
    assert flight.pilot.ended_by is Event.OUT_OF_BOUNDS
    assert flight.world.positions[0, 0] > -2
    assert flight.world.airborne.tolist() == [False, True]
    flight.assert_unharmed()


def test_a_drone_that_is_carried_away_is_cut():
    flight = aloft().strike(f.Gust, velocity=(-20, 0, 0))
    assert flight.run(8) == [State.CUT, FLYING]
    assert flight.pilot.ended_by is Event.RUNAWAY


def test_a_tumble_cuts_that_drone_alone():
    flight = aloft().strike(f.Tumble)
    assert flight.run(2) == [State.CUT, FLYING]
    assert flight.world.drones[0].info & Status.LOCKED


def test_an_emergency_stop_gets_through_loss_and_holds_until_the_drone_is_rebooted():
    flight = aloft(SWAPPED).strike(f.PacketLoss, share=0.7, duration=3)
    assert flight.run(3, Event.EMERGENCY) == [State.CUT] * 2
    assert not flight.world.airborne.any()
    assert flight.run(3, Event.TAKE_OFF) == [State.CUT] * 2
    flight.world.drones[0].reboot()
    assert flight.run(3)[0] in (State.GROUNDED, READY)
    assert not flight.world.airborne.any()


def scripted(crew, seconds, positions, statuses, since=0.0, **extra):
    """The commands to drones that stay at `positions` whatever they are told."""
    commands = []
    for now in since + np.arange(0, seconds, PERIOD):
        rows = zip(np.array(positions, dtype=float), statuses, strict=True)
        samples = [Telemetry(now, at, np.zeros(3), status, 3.8) for at, status in rows]
        samples[0] = replace(samples[0], **extra)
        crew.pilots[0].set_goal(np.array(positions[0][:2], dtype=float), now)
        commands.append(crew.tick(now, dict(enumerate(samples))).get(0))
    return commands


UP, DOWN = Status.CAN_FLY | Status.FLYING, Status.CAN_FLY


@pytest.mark.parametrize(
    ("height", "extra", "cause"),
    [(0.02, {}, Event.ON_THE_GROUND), (0.6, {"blind": True}, Event.BLIND)],
)
def test_a_cruising_drone_that_is_on_the_ground_or_blind_is_landed_without_steering(height, extra, cause):
    crew = Crew(STARTS[:1], [0], FlightSettings(), 0.6)
    scripted(crew, 1, [(-1, 0, 0.6)], [UP])
    commands = scripted(crew, 2, [(-1, 0, height)], [UP], since=2, **extra)
    assert {type(command) for command in commands} == {Land}
    assert crew.pilots[0].ended_by is cause


def test_a_drone_above_the_ceiling_is_landed():
    crew = Crew(STARTS[:1], [0], FlightSettings(), 0.6)
    assert isinstance(scripted(crew, 12, [(-1, 0, 1.6)], [UP])[-1], Land)
    assert crew.pilots[0].ended_by is Event.OUT_OF_BOUNDS


@pytest.mark.parametrize(("gap", "lands"), [(0.1, False), (0.3, True)])
def test_a_drone_that_cannot_get_clear_never_lands_on_another(gap, lands):
    crew = Crew(STARTS, [0, 1], FlightSettings(), 0.6)
    crew.pilots[0].order(Event.LAND)
    commands = scripted(crew, 20, [(1 - gap, 0, 0.6), (1, 0, 0)], [UP, DOWN])
    assert any(isinstance(command, Land) for command in commands) == lands


def test_a_landing_is_broken_off_when_a_drone_turns_up_below():
    flight = Flight()
    flight.run(4, Event.TAKE_OFF, [0])
    flight.run(1.6, Event.LAND)
    assert flight.pilot.state is State.LANDING
    flight.world.drones[1].shift_estimate((-1.95, 0, 0))
    assert flight.run(0.6)[0] is State.BRAKING
    assert flight.run(10)[0] is READY
    assert math.dist(*flight.view.positions) > 0.25


def test_a_spare_waits_for_the_air_above_it_to_clear():
    crew = Crew(STARTS, [0, 1], FlightSettings(), 0.6)
    scripted(crew, 1, [STARTS[0], (-0.9, 0, 0.6)], [DOWN, UP])
    crew.pilots[0].order(Event.TAKE_OFF)
    scripted(crew, 2, [STARTS[0], (-0.9, 0, 0.6)], [DOWN, UP], since=1)
    assert (crew.pilots[0].state, crew.pilots[0].reason) == (State.ARMING, "waiting for room")
    scripted(crew, 0.6, [STARTS[0], (-0.5, 0, 0.6)], [DOWN, UP], since=4)
    assert crew.pilots[0].state is State.TAKING_OFF


def test_the_wild_estimate_of_a_drone_lying_upside_down_is_not_believed():
    crew = Crew(STARTS[:1], [0], FlightSettings(), 0.6)
    scripted(crew, 1, [STARTS[0]], [DOWN])
    scripted(crew, 1, [(40, 7, -3)], [Status.TUMBLED], since=1)
    assert crew.swarm.positions.tolist() == [STARTS[0].tolist()]


def test_a_brushless_drone_may_take_the_firmwares_two_seconds_to_spin_up():
    """Meanwhile it can neither be armed nor fly. Virtual motors spin up at once."""
    crew = Crew(STARTS[:1], [0], FlightSettings(), 0.6)
    scripted(crew, 1, [STARTS[0]], [Status.CAN_ARM])
    crew.pilots[0].order(Event.TAKE_OFF)
    assert scripted(crew, 0.2, [STARTS[0]], [Status.CAN_ARM], since=1) == [Arm()]
    assert set(scripted(crew, 1.9, [STARTS[0]], [Status.ARMED], since=1.2)) == {Arm()}
    assert isinstance(scripted(crew, 0.2, [STARTS[0]], [Status.ARMED | DOWN], since=3.2)[0], TakeOff)


def test_a_drone_that_passes_preflight_takes_off_although_its_height_reads_high():
    flight = Flight()
    flight.world.drones[0].shift_estimate((0, 0, 0.13))
    assert flight.run(1) == [READY] * 2
    assert flight.run(5, Event.TAKE_OFF) == [FLYING] * 2
    assert flight.run(9, Event.LAND) == [READY] * 2
    flight.assert_unharmed()
