import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

from swarm_planner.area import Area
from swarm_planner.configure import change
from swarm_planner.errors import RunError
from swarm_planner.ferry.registry import PLANNERS, make_planner
from swarm_planner.flight.dispatch import Dispatcher
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.spacing import goal_spacing
from swarm_planner.flight.swarm import SwarmState
from swarm_planner.settings import Settings

SETTINGS = change(Settings(), {"fleet.size": 4, "ferry.population": 8, "ferry.generations": 2})
CORNERS = np.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])


class Scripted:
    def __init__(self, answer=lambda observation: observation.uavs):
        self.seen, self._answer = [], answer

    def plan(self, observation):
        self.seen.append(observation)
        return self._answer(observation)


def dispatcher_of(planner):
    return Dispatcher(planner, SETTINGS.scale, SETTINGS.flight, drones=4, dtn_range=200, speed=20)


def situation(time, places=CORNERS, on_duty=(1, 1, 1, 1), users=CORNERS):
    return Situation(
        time=time,
        swarm=SwarmState.at(np.column_stack([places, np.full(4, 0.6)])),
        on_duty=np.array(on_duty, bool),
        centroids=CORNERS,
        users=users,
        user_ids=10 + np.arange(len(users)),
    )


def test_the_planner_hears_of_contacts_by_id_even_those_made_in_passing():
    planner, users = Scripted(), np.array([[0.0, 1], [0, 0], [0.1, 0]])
    dispatcher = dispatcher_of(planner)
    dispatcher.goals(situation(0.0, on_duty=(0, 1, 1, 0), users=users))
    dispatcher.goals(situation(100.0, CORNERS[[0, 1, 3, 2]], (0, 1, 1, 0), users))
    seen = planner.seen[-1]
    assert seen.uav_ids.tolist() == [1, 2]
    assert seen.contacts.ids.tolist() == [[11, 12], [2, 10]]
    assert seen.contacts.is_uav.tolist() == [[False, False], [True, False]]
    assert np.column_stack([seen.contacts.start, seen.contacts.end]) == pytest.approx(
        np.array([[0, 100], [40, 60]])
    )


@pytest.mark.parametrize("name", PLANNERS)
def test_every_planner_carries_on_with_the_drones_that_remain_and_keeps_clear_of_the_rest(name):
    mission = change(SETTINGS, {"ferry.planner": name}).mission(Area(-2000, -2000, 2000, 2000))
    dispatcher, places = dispatcher_of(make_planner(mission)), CORNERS.copy()
    spacing = goal_spacing(SETTINGS.flight.separation) - 1e-6
    fleets = [(1, 1, 1, 1)] * 3 + [(1, 0, 1, 1)] * 3 + [(0, 0, 1, 0)] * 2 + [(1, 1, 1, 1)] * 2
    for step, fleet in enumerate(fleets):
        on_duty, users = np.array(fleet, bool), CORNERS[: 0 if step == 4 else 4]
        places[on_duty] = dispatcher.goals(situation(40.0 * step, places, fleet, users))
        assert pdist(places[on_duty]).min(initial=np.inf) >= spacing
        assert cdist(places[on_duty], places[~on_duty]).min(initial=np.inf) >= spacing
        assert np.abs(places).max() < 2


@pytest.mark.parametrize("answer", [None, [], np.zeros((3, 2)), np.full((4, 2), np.nan)])
def test_an_answer_that_is_no_goal_for_each_drone_is_refused(answer):
    with pytest.raises(RunError, match=r"shape \(4, 2\)"):
        dispatcher_of(Scripted(lambda _: answer)).goals(situation(0.0))


def test_goals_far_outside_the_arena_are_brought_into_it():
    goals = dispatcher_of(Scripted(lambda _: np.full((4, 2), 1e300))).goals(situation(0.0))
    assert np.abs(goals).max() < 2
    assert pdist(goals).min() > SETTINGS.flight.separation
