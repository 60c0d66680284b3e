"""The relief as a flight drives it: Crazyflies on their own pads, and readings that break its model."""

import numpy as np
import pytest

from swarm_planner.area import Area
from swarm_planner.ferry.contacts import Contacts
from swarm_planner.ferry.energy.budget import check_endurance
from swarm_planner.ferry.energy.crew import NOBODY, Duty, Posts, Readings
from swarm_planner.ferry.energy.equipment import Equipment
from swarm_planner.ferry.energy.relief import Relief
from swarm_planner.ferry.energy.settings import EnergySettings
from swarm_planner.settings import Settings

AREA = Area(-2000, -2000, 2000, 2000)
PADS = np.array([(x, -1500.0) for x in range(-1000, 1001, 500)])
SPOTS = np.array([(-1200.0, -500), (1200, -500), (-1200, 1200), (1200, 1200)])
EPOCH, SCALE = 30.0, 30.0  # a plan each wall second
MISSION = Settings(epoch=EPOCH).mission(AREA)
KIT = Equipment.of(EnergySettings(airframe="crazyflie"), 5, AREA, time_scale=SCALE, own_pads=PADS)


class Room:
    """Its drones are slower than the relief is told, and drain as `thirst` says."""

    def __init__(self, thirst=1.0):
        self.relief = Relief(MISSION, KIT, meeting_range=500, pad_radius=50)
        self.time, self.thirst = 0.0, thirst
        self.places, self.charge, self.up = PADS.copy(), np.ones(5), np.zeros(5, bool)
        self.stuck, self.retired, self.landed = np.zeros(5, bool), np.zeros(5, bool), np.full(5, -np.inf)
        self.lowest, self.hand_overs, self.landings = 1.0, [], []

    def run(self, seconds, planning=True):
        for _ in range(seconds):
            ready = ~self.up & (self.time - self.landed >= 45 * SCALE)
            self.charge[ready] = 1
            readings = Readings(self.places, self.up, self.charge, ready, self.retired)
            self.posts = self.relief.observe(self.time, readings, 4)
            self.orders = orders = self.relief.orders(SPOTS[self.posts.ids % 4] if planning else None)
            self.hand_overs += orders.hand_overs
            for uav in np.flatnonzero(self.up & ~orders.fly):
                self.landed[uav] = self.time
                self.landings.append(np.hypot(*(self.places[uav] - PADS[uav])))
            self.up = orders.fly & ~self.stuck
            ways = (orders.goals - self.places) * self.up[:, None]
            self.places = self.places + ways * (500 / np.maximum(np.hypot(*ways.T), 500))[:, None]
            self.charge = self.charge - self.up * self.thirst / 420
            self.lowest, self.time = np.fmin(self.lowest, np.nanmin(self.charge)), self.time + EPOCH
        return self

    @property
    def holders(self):
        return np.flatnonzero(self.orders.duties == Duty.ON_POST).tolist()


def test_five_crazyflies_hold_four_posts_and_land_on_their_own_pads():
    check_endurance(MISSION, KIT, 4, 1e6)
    room = Room().run(1000)
    assert room.relief.roster.late_reliefs == 0
    assert len(room.hand_overs) == room.relief.roster.reliefs >= 10
    assert room.posts.ids.tolist() == [0, 1, 2, 3]
    assert max(room.landings) <= 50
    assert room.lowest >= 0.15


def test_batteries_a_third_worse_than_their_figures_still_come_home():
    room = Room(thirst=1.5).run(700)
    assert room.lowest > 0.13
    assert len(room.landings) >= 8
    assert max(room.landings) <= 50


def test_batteries_are_watched_while_the_planner_gives_no_goals():
    room = Room().run(20).run(500, planning=False)
    assert room.relief.roster.reliefs >= 4
    assert room.lowest >= 0.15


@pytest.mark.parametrize(("charge", "at_home"), [(0.16, True), (0.04, False)])
def test_a_sudden_drop_sends_a_drone_home_or_down_and_the_spare_takes_its_post(charge, at_home):
    room = Room().run(20)
    tired, (spare,) = room.holders[-1], np.flatnonzero(~room.up)
    room.charge[tired] = charge
    room.run(20)
    assert not room.up[tired]
    assert (room.landings[0] <= 50) == at_home
    assert spare in room.holders
    assert len(room.holders) == 4


def test_a_lost_drone_is_replaced_and_a_second_loss_closes_only_its_own_post():
    room = Room().run(20)
    for expected in (4, 3):
        lost, others = room.holders[0], room.holders[1:]
        before = room.orders.posts[others]
        room.places[lost], room.charge[lost], room.retired[lost] = np.nan, np.nan, True
        room.run(15)
        assert len(room.holders) == len(room.posts.ids) == expected
        assert (room.orders.posts[others] == before).all()
        assert np.isfinite(room.orders.goals).all()


def test_a_drone_that_will_not_take_off_is_passed_over():
    room = Room()
    room.stuck[0] = True
    assert room.run(40).holders == [1, 2, 3, 4]


def test_drones_that_are_already_flying_are_put_to_work_and_one_too_many_goes_home():
    room = Room()
    room.up[:] = True
    room.places += (0, 1000)
    room.run(15)
    assert len(room.holders) == room.up.sum() == 4
    assert room.landings == [0]


def test_the_planner_hears_of_contacts_as_those_of_posts():
    posts = Posts(np.array([7, 8, 9]), np.zeros((3, 2)), np.array([4, NOBODY, 0]))
    is_uav = np.array([[False, True], [False, True], [True, True], [False, False]])
    contacts = Contacts(np.array([[0, 4], [0, 6], [0, 4], [4, 6]]), is_uav, np.arange(4.0), np.arange(4.0))
    assert posts.relabel(contacts).ids.tolist() == [[0, 7], [9, 7], [4, 6]]
