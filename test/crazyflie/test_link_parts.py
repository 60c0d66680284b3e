"""The parts of a link that need no connection."""

import math

import pytest

from swarm_planner.crazyflie.connection import Health
from swarm_planner.crazyflie.mocap import Fix, Mocap
from swarm_planner.crazyflie.outbox import Echo, Outbox
from swarm_planner.crazyflie.positioning import Positioning
from swarm_planner.crazyflie.quality import Quality
from swarm_planner.flight.commands import CutMotors, GoTo

TURNED = (0.0, 0.0, 0.6, 0.8)
SETTLED = (1e-4,) * 3


def positioning(*decks, mocap=None):
    chosen = Positioning(mocap or Mocap(0.5), "cf1/mocap")
    chosen.choose(lambda name: float(name.removeprefix("deck.") in decks))
    return chosen


def test_the_newest_move_goes_first_and_nothing_displaces_a_stop():
    outbox = Outbox()
    for item in (Fix(math.inf, (0, 0, 0), None), GoTo(0, 0, 1, 1), GoTo(1, 0, 1, 1), GoTo(2, 0, 1, 1)):
        outbox.put(item)
    outbox.put(CutMotors())
    outbox.put(GoTo(3, 0, 1, 1))
    assert outbox.take() == CutMotors()
    assert {type(outbox.take()), type(outbox.take())} == {Echo, Fix}


def test_a_late_move_is_dropped_but_a_late_stop_is_not(monkeypatch):
    monkeypatch.setattr("swarm_planner.crazyflie.outbox.SHELF_LIFE", -1.0)
    outbox = Outbox()
    outbox.put(GoTo(0, 0, 1, 1))
    assert isinstance(outbox.take(), Echo)
    outbox.put(CutMotors())
    assert outbox.take() == CutMotors()


def test_a_sample_that_waited_in_the_drones_queue_is_dated_when_it_was_measured():
    quality = Quality()
    assert quality.note_sample(100.0, 7.0) == 100.0
    assert quality.note_sample(101.0, 7.2) == pytest.approx(100.2, abs=1e-3)


def test_a_drones_clock_that_wraps_does_not_make_its_samples_old():
    quality = Quality()
    quality.note_sample(100.0, 2**24 / 1000 - 0.02)
    quality.note_echo(100.03, sent=100.02)
    assert quality.note_sample(100.04, 0.02) == pytest.approx(100.02)
    assert quality.note_sample(100.44, 0.42) == pytest.approx(100.42)


def test_quality_is_the_share_of_samples_that_arrive():
    quality = Quality()
    for step in range(0, 100, 2):
        quality.note_sample(step * 0.04, step * 0.04)
    assert quality.share(4.0) == pytest.approx(0.5, abs=0.03)
    assert quality.share(7.0) == 0


@pytest.mark.parametrize(
    "turn", [(0, 0, 0, 1), (0, 0, 0, 0), (math.nan,) * 4, (math.inf, 0, 0, 1), (1, 2, 3, 4)]
)
def test_an_orientation_that_was_not_measured_is_left_out(turn):
    assert Mocap(0.5).take(0, 0, (0, 0, 0), turn).orientation is None


def test_a_swapped_marker_and_a_frozen_tracker_time_out():
    mocap = Mocap(0.5)
    assert mocap.take(0.0, 5.0, (0, 0, 0.5), TURNED).orientation == TURNED
    with pytest.raises(ValueError, match="stamp has not changed"):
        mocap.take(0.1, 5.0, (0, 0, 0.5), TURNED)
    with pytest.raises(ValueError, match="swapped markers"):
        mocap.take(0.4, 5.4, (0.5, 0, 0.5), TURNED)
    assert (mocap.is_fresh(0.5), mocap.is_fresh(0.51)) == (True, False)


def test_poses_time_out_even_before_the_decks_are_known():
    mocap, health = Mocap(0.5), Health(0, SETTLED, None)
    unknown = Positioning(mocap, "cf1/mocap")
    assert not unknown.is_blind(9.0, health)
    mocap.take(10.0, 0, (0, 0, 0), TURNED)
    assert (unknown.is_blind(10.4, health), unknown.is_blind(10.6, health)) == (False, True)


def test_a_lighthouse_deck_outranks_motion_capture_which_outranks_flow():
    mocap = Mocap(0.5)
    mocap.take(0, 0, (0, 0, 0), TURNED)
    assert positioning("bcLighthouse4", "bcFlow2", mocap=mocap).source == "lighthouse"
    assert positioning("bcFlow2", mocap=mocap).source == "mocap"


@pytest.mark.parametrize(("status", "cure"), [(0, "no base station"), (1, "no geometry")])
def test_a_lighthouse_deck_may_be_shaded_briefly_but_not_for_long(status, cure):
    lighthouse = positioning("bcLighthouse4")
    assert not lighthouse.is_blind(0.0, Health(0, SETTLED, 2))
    assert not lighthouse.is_blind(0.9, Health(0, SETTLED, status))
    assert lighthouse.is_blind(1.1, Health(0, SETTLED, status))
    assert cure in lighthouse.check(1.1, Health(0, SETTLED, status), False).text


def test_the_sideways_variance_that_the_firmware_starts_with_blinds_loco_but_not_flow():
    health = Health(0, (100.0**2, 100.0**2, 1e-4), None)
    assert (positioning("bcLoco").is_blind(0, health), positioning("bcFlow2").is_blind(0, health)) == (
        True,
        False,
    )
