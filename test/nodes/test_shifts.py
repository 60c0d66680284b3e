"""Relief and the search over virtual drones, in simulated time."""

import numpy as np
import pytest

from swarm_planner.crazyflie.fleet import dump_fleet
from swarm_planner.crazyflie.virtual.faults import BatterySag, LowBattery, Tumble
from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.flight.supervisor import Event, State
from swarm_planner.nodes.description import describe_demo
from swarm_planner.nodes.shifts import Shifts
from swarm_planner.nodes.tasking import Tasking

from .shift_flight import IDS, Flight, spare_setup

LONG_LIFE = {"energy.capacity": 0.925, "virtual.flight_time": 420}


def in_flight(overrides=None, **options):
    flight = Flight(overrides, **options).fly()
    flight.run(10)
    assert flight.swarm.cruising.tolist() == [True] * 4 + [False]
    return flight


def assert_safe(flight):
    assert not flight.events("fall")
    assert flight.world.record.closest_approach >= 0.25


@pytest.mark.parametrize("planner", ["tsp", "binary", "adaptive"])
def test_five_drones_hold_four_posts_for_longer_than_a_battery_lasts(planner):
    flight = in_flight({"ferry.planner": planner})
    flight.on_post.clear()
    while flight.world.time < 170:
        landed = len(flight.events("landing"))
        flight.run(0.4)
        for landing in flight.events("landing")[landed:]:
            offset = flight.world.positions[landing.drone] - flight.setup.starts[landing.drone]
            assert np.linalg.norm(offset) < 0.1
    assert {each.drone for each in flight.events("landing")} >= {0, 1, 2, 3}
    assert set(flight.on_post) == {4}
    assert flight.emptiest > 0.15
    assert flight.books.figures()["hand_overs"] >= 4
    assert_safe(flight)


def test_a_sag_sends_nobody_home_but_an_emptier_battery_does_and_its_messages_are_passed_on():
    # At this range no message passes by radio.
    flight = in_flight(LONG_LIFE | {"dtn.range": 0.001})
    flight.world.inject(BatterySag(drone="cf1", volts=0.7, duration=4))
    flight.run(15)
    assert len(flight.events("takeoff")) == 4
    network = flight.books.mission.network
    message = network.send(network.time, 2, 10)
    flight.world.inject(LowBattery(drone="cf3", charge=0.25))
    flight.until(lambda: flight.events("landing"), 40)
    assert [each.drone for each in flight.events("landing")] == [2]
    assert flight.rota.relieved.tolist() == [-1, -1, -1, -1, 2]
    assert network.holders(message)[[0, 1, 3, 4]].tolist() == [False, False, False, True]


@pytest.mark.parametrize(
    "stop",
    [
        lambda flight: flight.order("land"),
        lambda flight: flight.order("land", [1]),
        lambda flight: flight.order("emergency", [1]),
        lambda flight: flight.order("hold"),
        lambda flight: flight.world.inject(Tumble(drone="cf2")),
    ],
    ids=["land all", "land one", "emergency stop", "hold", "crash"],
)
def test_nothing_takes_off_once_the_operator_has_stopped_a_drone(stop):
    flight = in_flight()
    flight.until(lambda: flight.rota.duties[4] == Duty.PARKED)
    stop(flight)
    flight.world.inject(LowBattery(drone="cf1", charge=0.3))
    flight.run(30)
    assert len(flight.events("takeoff")) == 4


def test_a_landing_cancels_a_take_off_that_was_ordered_in_the_same_period():
    flight = Flight()
    flight.rig.order(Event.TAKE_OFF)
    flight.rig.order(Event.LAND)
    flight.run(3)
    assert not flight.events("takeoff")


def test_real_drones_wait_for_the_word_at_first_and_after_every_landing():
    flight = Flight(hand_served=True)
    flight.run(10)
    assert not flight.events("takeoff")
    flight.fly().until(lambda: flight.events("landing"))
    (landing,) = flight.events("landing")
    flight.run(35)
    assert len(flight.events("takeoff")) == 5
    assert flight.swarm.states[landing.drone] == State.READY
    flight.fly().run(5)
    assert [each.drone for each in flight.events("takeoff")[5:]] == [landing.drone]


def test_the_word_lapses_for_real_drones_that_no_scheduler_sends_up():
    flight = Flight(hand_served=True).fly()
    assert flight.calls.on_call
    flight.calls.review(flight.world.time + 4, flight.swarm)
    assert not flight.calls.on_call


def test_the_fleet_shrinks_and_grows_and_at_most_one_other_drone_changes_cluster():
    flight = in_flight(LONG_LIFE | {"ferry.planner": "static", "fleet.changes": [[450, 3], [1050, 4]]})
    flight.run(5)
    before = flight.world.positions
    flight.until(lambda: flight.events("landing"), 20)
    stayed = flight.swarm.cruising.copy()
    assert (stayed.sum(), len(flight.centroids)) == (3, 3)
    flight.run(30)
    assert (flight.swarm.cruising.sum(), len(flight.centroids)) == (4, 4)
    assert (np.linalg.norm(flight.world.positions - before, axis=1)[stayed] > 0.3).sum() <= 1
    assert flight.books.mission.coverage_now == 1
    assert_safe(flight)


def test_a_drone_lands_beside_its_pad_when_another_has_come_down_on_it():
    flight = in_flight(LONG_LIFE)
    flight.order("land", [4])
    flight.rota.pads[0] = flight.rota.pads[4]
    flight.tasking.shifts = Shifts(flight.setup.settings, flight.setup.area, flight.rota.pads)
    flight.world.inject(LowBattery(drone="cf1", charge=0.2))
    flight.until(lambda: flight.events("landing"), 30)
    assert flight.rig.pilots()[0].ended_by is Event.LAND
    assert 0.25 < np.linalg.norm(flight.world.positions[0] - flight.world.positions[4]) < 0.55


def test_a_restarted_scheduler_leaves_the_drones_on_post():
    flight = in_flight(LONG_LIFE)
    flight.tasking, flight.plan = Tasking(flight.setup, flight.tasking.progress), None
    flight.run(15)
    assert flight.rota.duties.tolist() == [Duty.ON_POST] * 4 + [Duty.PARKED]
    assert flight.rota.charge == pytest.approx(flight.charge, abs=0.05)


@pytest.mark.parametrize(("planner", "batteries"), [("tsp", False), ("binary", True), ("adaptive", False)])
def test_the_planner_is_told_only_of_users_who_have_been_found(planner, batteries, monkeypatch):
    flight = Flight({"ferry.planner": planner, "search.enabled": True, "energy.enabled": batteries})
    plan, told = flight.dispatcher.planner.plan, []

    def spy(observation):
        assert flight.books.search.found(observation.user_ids).all()
        users = observation.contacts.ids[~observation.contacts.is_uav]
        assert flight.books.search.found(users).all()
        told.append(len(observation.user_ages))
        return plan(observation)

    monkeypatch.setattr(flight.dispatcher.planner, "plan", spy)
    flight.fly().until(lambda: told and told[-1] == len(IDS), 40)
    flight.until(lambda: flight.books.mission.coverage_now > 0.85, 25)
    assert told[0] == 0
    assert flight.books.figures()["found"] == 1
    assert_safe(flight)


def test_a_mission_that_cannot_be_sustained_is_refused_before_anything_starts(tmp_path):
    with pytest.raises(InputError, match=r"cannot sustain.* lasts 127 s.* at least 1 spare.* has 0 spares"):
        describe_demo(spare_setup({"energy.spares": 0, "duration": 9000}), None, tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_the_spares_come_out_of_the_fleet_file(tmp_path):
    file = tmp_path / "fleet.yaml"
    file.write_text(dump_fleet(spare_setup({}).fleet))
    assert spare_setup({"energy.spares": 2}, file).settings.fleet.size == 3
    with pytest.raises(InputError, match="must be 4 or less"):
        spare_setup({"energy.spares": 5}, file)
    with pytest.raises(InputError, match="take 7"):
        spare_setup({"fleet.changes": [[60, 6]]}, file)
    with pytest.raises(InputError, match=r"needs energy\.enabled"):
        spare_setup({"fleet.changes": [[60, 3]], "energy.enabled": False})
