"""The planner's loop: take in the observation, renew the plans that are due, and steer."""

import math

import numpy as np

from swarm_planner.arrays import Floats, Ints
from swarm_planner.coverage.points import as_points
from swarm_planner.ferry.adaptive.allowance import Allowance
from swarm_planner.ferry.adaptive.demand import Grid, best_spot
from swarm_planner.ferry.adaptive.errands import choose
from swarm_planner.ferry.adaptive.freshness import Freshness
from swarm_planner.ferry.adaptive.ground import Ground
from swarm_planner.ferry.adaptive.motion import Motion
from swarm_planner.ferry.adaptive.overdue import overdue_calls
from swarm_planner.ferry.adaptive.posts import Posts
from swarm_planner.ferry.adaptive.prices import make_prices
from swarm_planner.ferry.adaptive.roster import Roster
from swarm_planner.ferry.adaptive.rounds import Rounds
from swarm_planner.ferry.adaptive.stops import Nodes
from swarm_planner.ferry.adaptive.temper import Temper, dwell_time, unit_time
from swarm_planner.ferry.planner import Mission, Observation

_STREAM = 0xAD  # keeps these draws apart from others made from the same seed
_NO_GROUND = Ground(np.zeros((1, 1), np.float32), Grid(0.0, 0.0, 1.0, 0), np.empty((0, 3)))


class AdaptivePlanner:
    """Each UAV hovers where it serves most users, and leaves on an errand when the news is worth it."""

    needs_centroids = False

    def __init__(self, mission: Mission, temper: Temper | None = None) -> None:
        self._mission, self._temper = mission, temper or Temper.at(mission.ferry.priority)
        self._unit, self._dwell = unit_time(mission), dwell_time(mission)
        self._leads = self._unit * np.array([min(0.6, self._temper.lead), self._temper.lead])
        self._start(math.inf)

    def _start(self, time: float) -> None:
        mission = self._mission
        random = np.random.default_rng([mission.seed, _STREAM])
        self._prices = make_prices(mission, self._temper, 1, fare=0.0, eagerness=1.0, noise=0.0)
        self._roster, self._posts = Roster(), Posts(mission, random)
        self._rounds = Rounds(mission, round(self._temper.depth))
        self._motion = Motion(self._unit, float(mission.speed))
        self._freshness = Freshness(self._prices[0].tick, random)
        self._allowance = Allowance(mission, self._temper)
        self._uavs: Floats = np.empty((0, 2))  # (N, 2) m, at the last call
        self._began, self._time = time, 0.0  # s; all other times count from the beginning
        self._reviewed, self._flown, self._moves = -math.inf, 0.0, 0.0

    def plan(self, observation: Observation) -> Floats:
        """The (N, 2) goal of each UAV. Without users, each holds its place."""
        users, uavs = as_points(observation.users, "users"), as_points(observation.uavs, "uavs")
        if not len(users) or not len(uavs):
            return uavs.copy()
        if observation.time - self._began < self._time - self._unit:
            self._start(float(observation.time))  # the first call, or the source of time was restarted
        time = max(float(observation.time) - self._began, self._time)
        nodes = self._observe(time, observation, np.ascontiguousarray(users), uavs)
        self._rounds.check_off(time, nodes, self._dwell, 10 * self._unit)
        self._posts.expect(self._motion.ahead(self._leads))
        if time >= self._reviewed + min(time / 2 + self._unit, 5 * self._unit):
            self._review(time, len(uavs))
        self._move_posts(time)
        for uav, user in overdue_calls(self._mission, nodes, self._rounds):
            self._renew(time, uav, nodes, user)
        for uav, progress in enumerate(self._rounds.progress):
            if time >= progress.due and progress.met is None:
                self._renew(time, uav, nodes, int(self._rounds.routes[uav, 0]) if progress.forced else -1)
        self._time, meet = time, self._temper.meet * self._mission.cell_range
        return self._rounds.goals(time, nodes, self._posts.places, self._prices[0].touch, meet)

    def _observe(self, time: float, observation: Observation, users: Floats, uavs: Floats) -> Nodes:
        had, user_ids = self._roster.users, np.asarray(observation.user_ids)
        previous = self._roster.update(user_ids, np.asarray(observation.uav_ids))
        if previous is not None:
            self._regroup(time, previous, np.maximum(previous[len(users) :] - had, -1), users, user_ids, uavs)
        ages = observation.user_ages
        self._motion.update(time, users, np.zeros(len(users)) if ages is None else np.asarray(ages, float))
        self._freshness.update(time, self._roster.pairs(observation.contacts))
        self._flown += float(np.hypot(*(uavs - self._uavs).T).sum())
        self._uavs = uavs.copy()
        return Nodes(
            users=len(users),
            places=np.concatenate((self._motion.positions, uavs)),
            velocities=np.concatenate((self._motion.velocities, np.zeros(uavs.shape))),
            groups=self._freshness.groups,
            news=self._freshness.news,
            waits=time - self._freshness.collected,
            open=self._rounds.shunned <= time,
            settled=self._posts.manned(uavs) & (self._rounds.routes[:, 0] < 0),
        )

    def _regroup(
        self, time: float, previous: Ints, uavs_before: Ints, users: Floats, user_ids: Ints, uavs: Floats
    ) -> None:
        self._motion.regroup(previous[: len(users)], users)
        self._freshness.regroup(time, previous, len(users))
        self._rounds.regroup(previous, uavs_before)
        self._posts.regroup(uavs_before, uavs, user_ids, int(self._temper.ferries * len(uavs) + 1e-9))
        self._uavs = np.where(uavs_before[:, None] < 0, uavs, np.vstack((self._uavs, [0, 0]))[uavs_before])

    def _review(self, time: float, uavs: int) -> None:
        self._allowance.review(self._posts.centres(), self._motion.velocities, uavs)
        if self._reviewed >= 0:
            self._allowance.spend(self._flown, time - self._reviewed)
        self._reviewed, self._flown = time, 0.0
        fare, eagerness = self._allowance.fare, self._allowance.eagerness
        self._prices = make_prices(
            self._mission, self._temper, uavs, fare=fare, eagerness=eagerness, noise=self._motion.noise
        )

    def _move_posts(self, time: float) -> None:
        # The first posts are wherever the UAVs took off, so they need more moves.
        rate = max(self._temper.moves, 5 * (time < 4 * self._unit))
        steps = min((time - self._time) / self._unit, 1)
        self._moves += rate * steps * max(self._posts.held / 10, 1)
        for _ in range(int(self._moves)):
            for uav in self._posts.try_a_move(self._prices[0]).tolist():
                self._rounds.progress[uav].due = time
        self._moves %= 1

    def _renew(self, time: float, uav: int, nodes: Nodes, forced: int) -> None:
        """Plan one UAV's errand and post anew, beginning at the node `forced` unless that is -1."""
        is_ferry = uav >= self._posts.held
        prices, here = self._prices[is_ferry], nodes.places[nodes.users + uav]
        others = self._rounds.whereabouts(nodes, self._posts.places)
        ground = _NO_GROUND if is_ferry else self._posts.ground(uav, others)
        route, home, partner = choose(uav, nodes, self._rounds.routes, forced, ground, prices)
        if partner >= 0:
            self._swap(time, [uav, partner], nodes)
            return
        nodes.settled[uav] &= not len(route)
        if not is_ferry:
            self._posts.places[uav] = ground.spots[home, :2]
        elif len(route):
            self._posts.places[uav] = nodes.places[route[-1]]
        else:  # with nothing to carry, a ferry serves whom it can
            self._posts.places[uav] = here
            spots = self._posts.ground(uav, others).spots
            spot = best_spot(spots, here[0], here[1], prices.per_metre / self._unit)
            self._posts.places[uav] = spots[spot, :2]
        self._rounds.assign(uav, route)
        interval = self._temper.replan * self._unit / (2 if is_ferry else 1)
        progress = self._rounds.progress[uav]
        progress.forced, progress.due = forced >= 0, time + 0.999 * interval  # lest rounding cost an epoch

    def _swap(self, time: float, pair: list[int], nodes: Nodes) -> None:
        places = self._posts.places
        places[pair], nodes.settled[pair] = places[pair[::-1]], False
        for uav in pair:
            self._rounds.progress[uav].due = time + math.dist(*places[pair]) / self._mission.speed
