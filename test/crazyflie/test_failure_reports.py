"""How users' real flights have gone wrong, each replayed through real cflib.

The flights take real time, so they all run side by side, and each test waits for its own.
"""

import contextlib
import errno
import math
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core.event import install_recorder

from swarm_planner.crazyflie.virtual.dongle import plugged_in
from swarm_planner.crazyflie.virtual.faults import DeadLink, Drift, Jump, PacketLoss, StuckTakeOff
from swarm_planner.flight import guidance
from swarm_planner.flight.supervisor import State

from .rig import CORNERS, Rig

LEVEL = (0.001, 0.0, 0.002, 1.0)
ONE_FLIGHT = ["takeoff", "landing"]
REPORTS = {}


def report(count, *, radio=False, **virtual):
    def register(flight):
        REPORTS[flight.__name__] = flight, count, radio, virtual

    return register


@report(1, radio=True)
def another_program_held_the_radio(rig):
    """crazyflie-clients-python 375, and a missing udev rule."""
    rig.dongle.refusal = errno.EBUSY
    rig.start_bridge().until_told(0, "another program is using the Crazyradio. Close cfclient")
    rig.dongle.refusal = errno.EACCES
    rig.until_told(0, "Install the udev rule")
    assert "udev" in rig.order("takeoff")
    rig.dongle.refusal = None
    rig.until_state(State.READY)
    assert rig.happenings(0) == []


@report(1, brushless=True)
def locked_after_landing_with_no_second_take_off(rig):
    """crazyflie-firmware 1297."""
    rig.start_bridge().take_off()
    rig.goals[0] = (-0.1, -0.5)
    rig.until(lambda: rig.positions[0, 0] > -0.25)
    rig.land()
    rig.take_off()
    assert rig.happenings(0) == [*ONE_FLIGHT, "takeoff"]


@report(4, radio=True)
def three_or_more_drones_dropped_on_one_radio(rig):
    """crazyswarm2 668 and 797. All four cross the middle while a tenth of the packets are lost."""
    began = time.monotonic()
    for drone in rig.dongle.drones.values():
        drone.loss = 0.1
    rig.start_bridge().take_off()
    rig.goals = -CORNERS[:, :2]
    rig.until(lambda: np.abs(rig.positions[:, :2] - rig.goals).max() < 0.2)
    rig.order("land")
    rig.until(lambda: all(rig.happenings(index)[1:] for index in rig.everyone))
    assert [rig.happenings(index) for index in rig.everyone] == [ONE_FLIGHT] * 4
    assert rig.server.swarm.record.closest_approach >= 0.25
    assert 1000 < rig.dongle.packets <= 400 * (time.monotonic() - began)


@report(3)
def only_half_the_swarm_took_off(rig):
    """crazyswarm2 93. A lost order is repeated, and a drone that stays down is named."""
    rig.inject(PacketLoss(drone="cf1", share=0.1))
    rig.inject(StuckTakeOff(drone="cf3"))
    rig.start_bridge().until(lambda: rig.order("takeoff") is None)
    rig.inject(DeadLink(drone="cf2", direction="commands", duration=0.7))
    rig.until_told(2, "the take-off was not confirmed")
    rig.until_state(State.FLYING, [0, 1])
    assert [rig.happenings(index) for index in rig.everyone] == [["takeoff"], ["takeoff"], []]


@report(2)
def one_absent_drone_blocked_the_start(rig):
    """crazyswarm2 355."""
    rig.inject(DeadLink(drone="cf2"))
    rig.start_bridge({"connect_timeout": 0.1}).until_state(State.READY, [0])
    assert rig.order("takeoff").startswith("cf2 is offline: nothing answers")
    assert rig.order("takeoff", [0]).startswith("cf2 is offline")
    rig.kill_bridge()
    rig.start_bridge({"connect_timeout": 0.1}, allow_absent=True).take_off(rising=[0])
    assert (rig.happenings(0), rig.happenings(1)) == (["takeoff"], [])


@report(2, deck="none")
def some_poses_never_arrived(rig):
    """crazyswarm 397. Poses that stop in the air land the drone."""
    rig.tracked[0] = LEVEL
    rig.start_bridge().until_state(State.READY, [0])
    rig.until_told(1, "no pose has come on cf2/mocap")
    assert "cf2/mocap" in rig.order("takeoff")
    rig.tracked[1] = (math.nan,) * 4
    rig.take_off()
    del rig.tracked[1]
    rig.until_told(1, "the poses on cf2/mocap have stopped")
    assert (rig.happenings(0), rig.happenings(1)) == (["takeoff"], ONE_FLIGHT)


@report(2, radio=True)
def drones_flew_on_with_the_radio_gone(rig):
    """crazyswarm 588. They stop by themselves, and land once the dongle is plugged in again."""
    rig.start_bridge().take_off()
    rig.goals[0] = (-0.5, 1.8)
    rig.until(lambda: rig.positions[0, 1] > -0.3)
    rig.dongle.unplug()
    cut_at, where = time.monotonic(), rig.positions
    rig.until_state(State.LOST)
    rig.until(lambda: time.monotonic() - cut_at > 4)
    assert "Plug it in" in rig.squadron.checklist(0)[0].text
    assert np.abs(rig.positions - where).max() < 0.7
    assert (rig.positions[:, 2] > 0.3).all()
    rig.dongle.replug()
    rig.until(lambda: [rig.happenings(index) for index in rig.everyone] == [ONE_FLIGHT] * 2)


@report(1)
def a_crash_because_the_filter_had_not_converged(rig):
    """crazyflie-lib-python 25. The operator asks for a take-off over and over from the first moment."""
    refusals, variances = set(), []
    rig.start_bridge()

    def is_accepted():
        variances.append(rig.server.swarm.drones[0].variance)
        refusals.add(refusal := rig.order("takeoff"))
        return refusal is None

    rig.until(is_accepted)
    assert any("waiting for its estimate to converge" in each for each in refusals if each)
    assert max(variances) > 0.01 > variances[-1]  # it was reset


@report(1)
def the_estimate_ran_away_on_the_ground(rig):
    """crazyflie-firmware 617."""
    rig.start_bridge(estimator_timeout=3).until_state(State.READY)
    rig.inject(Drift(velocity=(0.2, 0, 0)))
    rig.until(lambda: "estimate" in rig.squadron.describe(0) and "switch it off" in rig.squadron.describe(0))
    assert "after 3 s" in rig.order("takeoff")
    assert rig.happenings(0) == []


@report(1)
def the_estimate_jumped_in_flight(rig):
    """crazyflie-firmware 1244."""
    rig.start_bridge().take_off()
    rig.inject(Jump(offset=(0.8, 0, 0)))
    rig.until_told(0, "jump")
    rig.until(lambda: rig.happenings(0) == ONE_FLIGHT)
    assert math.dist(rig.positions[0], CORNERS[0]) < 0.4


@report(2, deck="none")
def a_drone_shot_sideways_under_motion_capture(rig):
    """crazyswarm2 771. One rigid body is defined askew, and one drone is taken for another."""
    rig.tracked = {0: (0, 0, math.sqrt(0.5), math.sqrt(0.5)), 1: LEVEL}
    rig.change(1, start=(1.5, 0.5, 0))
    rig.start_bridge().until_told(0, "turned 90 degrees")
    rig.until_told(1, "1.00 m from its start")
    assert rig.order("takeoff").count("is grounded") == 2


@report(1)
def there_was_no_geofence(rig):
    """crazyswarm2 653."""
    rig.start_bridge({"arena": (-1.2, -1, 1, 1)}).take_off()
    rig.goals[0] = (-50, -0.5)
    rig.until(lambda: rig.positions[0, 0] < -0.8)
    track, began = [], time.monotonic()
    rig.until(lambda: track.append(rig.positions[0, 0]) or time.monotonic() - began > 3)
    assert min(track) > -1.2


@report(2)
def a_spare_could_not_be_swapped_in(rig):
    """crazyswarm 667."""
    rig.start_bridge().until_state(State.READY)
    rig.take_off([0])
    assert rig.happenings(1) == []
    rig.take_off([1])
    rig.land([0])
    assert (rig.happenings(0), rig.happenings(1)) == (ONE_FLIGHT, ["takeoff"])


@report(1, deck="flow")
def a_flow_drone_keeps_its_place_through_restarts_of_its_bridge(rig):
    rig.start_bridge().take_off()
    rig.kill_bridge()
    rig.goals[0] = (0.1, -0.5)
    rig.start_bridge().until(lambda: rig.positions[0, 0] > -0.1)
    rig.land()
    rig.kill_bridge()
    rig.start_bridge().until_told(0, "from its start: move it")
    assert rig.happenings(0) == ONE_FLIGHT
    assert math.dist(rig.squadron.fix(0).position, rig.positions[0]) < 0.15


@report(4, radio=True, protocol=7)
def an_emergency_stop_locks_every_drone_on_a_radio(rig):
    rig.start_bridge().take_off()
    rig.order("emergency")
    rig.until(lambda: all("locked" in rig.happenings(index) for index in rig.everyone))
    rig.until_state(State.CUT)
    assert rig.order("takeoff").count("is cut") == 4


@pytest.fixture(scope="module")
def flights(request):
    chosen = [item.callspec.params["name"] for item in request.session.items if item.module is request.module]
    rigs, dongles = {}, []
    with contextlib.ExitStack() as stack:
        for name in chosen:
            _, count, radio, virtual = REPORTS[name]
            rigs[name] = stack.enter_context(Rig(count, len(dongles) if radio else None, **virtual))
            dongles += [rigs[name].dongle] if radio else []

        def fly(name):
            with rigs[name]:
                REPORTS[name][0](rigs[name])

        guidance.warm_up()
        compiling = stack.enter_context(install_recorder("numba:compiler_lock"))
        with plugged_in(*dongles), ThreadPoolExecutor(len(chosen)) as pool:
            yield {name: pool.submit(fly, name) for name in chosen}, compiling.buffer


@pytest.mark.parametrize("name", REPORTS)
def test_a_flight_ends_safely(flights, name):
    results, compilations = flights
    results[name].result()
    assert not compilations, "compiling in flight would starve the commands"
