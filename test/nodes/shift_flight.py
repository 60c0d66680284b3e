"""The scheduler's layers, a planner and a bridge's pilots over virtual drones, in simulated time."""

import dataclasses

import numpy as np

from swarm_planner.configure import Assignment
from swarm_planner.crazyflie.campaign.rig import Rig
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.ferry.registry import make_planner
from swarm_planner.flight.call_list import CallList
from swarm_planner.flight.dispatch import Dispatcher
from swarm_planner.flight.situation import Situation
from swarm_planner.flight.supervisor import Event
from swarm_planner.nodes.books import Books
from swarm_planner.nodes.clouds import Users
from swarm_planner.nodes.planner_process import Plan
from swarm_planner.nodes.setup import load_setup
from swarm_planner.nodes.tasking import Tasking
from swarm_planner.resources import config_file
from swarm_planner.study.clusters import Clusters

CROWDS = np.array([[-1.3, -1.3], [1.3, -1.3], [1.3, 1.3], [-1.3, 1.3]])
USERS = np.random.default_rng(0).normal(CROWDS.repeat(10, axis=0), 0.08)
IDS = np.arange(len(USERS))
ORDERS = {"takeoff": Event.TAKE_OFF, "land": Event.LAND, "emergency": Event.EMERGENCY, "hold": Event.HOLD}


def spare_setup(overrides, drones=None):
    return load_setup(
        config_file("spare.yaml"), drones, [Assignment(*each, "test") for each in overrides.items()]
    )


class Flight:
    def __init__(self, overrides=None, *, hand_served=False):
        self.setup = setup = spare_setup({"ferry.population": 8, "ferry.generations": 2} | (overrides or {}))
        settings, self.everyone = setup.settings, list(range(len(setup.fleet)))
        self.rig = Rig(setup.starts, [self.everyone], settings.flight, settings.virtual, setup.speed, 0)
        self.world, self.swarm = self.rig.world, self.rig.view
        self.calls = CallList(self.everyone, hand_served=hand_served)
        self.tasking, self.books, self.tracker = Tasking(setup), Books(setup, None), Clusters(settings)
        mission = dataclasses.replace(settings.mission(setup.area), epoch=settings.scale.time * 0.4)
        self.dispatcher = Dispatcher(
            make_planner(mission),
            settings.scale,
            settings.flight,
            drones=len(setup.fleet),
            dtn_range=settings.dtn.range,
            speed=settings.fleet.speed,
        )
        self.plan, self.centroids = None, np.empty((0, 2))
        self.on_post = []  # how many at each step
        self.emptiest = 1.0
        self.run(4)

    @property
    def rota(self):
        return self.tasking.shifts.rota

    @property
    def charge(self):
        """The truth."""
        return self.world._state["charge"]

    def events(self, kind):
        return [each for each in self.world.record.events if each.kind == kind]

    def fly(self):
        if self.tasking.shifts:
            self.calls.call(self.world.time, self.swarm)
        else:
            self.rig.order(Event.TAKE_OFF)
        return self

    def order(self, order, indices=None):
        self.calls.note(order, indices or self.everyone)
        self.rig.order(ORDERS[order], indices)

    def run(self, seconds):
        end = self.world.time + seconds
        self.until(lambda: self.world.time >= end, seconds + 1)

    def until(self, condition, seconds=120):
        end = self.world.time + seconds
        while not condition():
            assert self.world.time < end
            self._step()

    def _step(self):
        self.rig.run_period()
        self.rig.run_period()
        now, swarm, scale = self.world.time, self.swarm, self.setup.settings.scale
        self.calls.review(now, swarm)
        swarm.on_call[:] = np.isin(self.everyone, self.calls.on_call)
        situation = Situation(
            time=scale.to_mission_time(now),
            swarm=swarm,
            on_duty=swarm.on_duty(now),
            centroids=self.centroids,
            users=USERS,
            user_ids=IDS,
        )
        self.tasking.observe(now, situation)
        goals = self.tasking.goals(now, situation, self.plan)
        for index in np.flatnonzero(situation.on_duty):
            self.rig.pilots()[index].set_goal(goals[index], now)
        if self.tasking.shifts:
            for order, index in self.calls.orders(now, swarm, self.rota.duties):
                self.rig.order(ORDERS[order], [index])
            self.books.note_rota(self.rota)
            self.on_post.append(int((self.rota.duties == Duty.ON_POST).sum()))
            self.emptiest = min(self.emptiest, self.charge.min())
        self.books.measure(now, swarm, swarm.airborne, Users(USERS, IDS, IDS))
        posts, known = self.tasking.posts.ids, self.tasking.known
        if situation.on_duty.any() and len(posts):
            users = scale.to_city(USERS) if known is None else known.users
            if len(users):
                self.tracker.posts = len(posts)
                self.centroids = scale.to_arena(self.tracker.update(users).centroids)
            self.plan = Plan(posts.tolist(), self.dispatcher.goals(self.tasking.question(situation)), None)
