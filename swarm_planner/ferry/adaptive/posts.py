"""Where each UAV hovers between errands."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.ferry.adaptive.association import associate
from swarm_planner.ferry.adaptive.demand import Grid, best_spot, extra_share, good_spots
from swarm_planner.ferry.adaptive.ground import Ground
from swarm_planner.ferry.adaptive.prices import Prices
from swarm_planner.ferry.planner import Mission

_STEPS = 12  # of the grid, to a cell's range
_SAMPLE = 40  # users for each UAV, beyond which a sample stands for them


class Posts:
    def __init__(self, mission: Mission, random: np.random.Generator) -> None:
        self.places: Floats = np.empty((0, 2))  # (N, 2) m
        self.held = 0  # the first so many are held; the other UAVs are ferries, on which nobody counts
        self._futures: Floats = np.empty((0, 0, 2))  # (F, M, 2) m
        self._sample: Ints | slice = slice(None)
        self._capacity = 1
        self._mission, self._random = mission, random
        self._bounds = np.array(mission.area, np.float64)

    def regroup(self, previous: Ints, uavs: Floats, user_ids: Ints, ferries: int) -> None:
        """Follow a change of users or UAVs: `previous` is the (N,) row that each UAV had before, or -1."""
        places = self._mission.area.clip(uavs)
        places[previous >= 0] = self.places[previous[previous >= 0]]
        self.places, self.held = places, len(uavs) - ferries
        count = min(len(user_ids), max(_SAMPLE * len(uavs), 400))
        # By a hash of the id, so that the same users are picked each time.
        scrambled = user_ids.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        self._sample = np.sort(np.argsort(scrambled)[:count]) if count < len(user_ids) else slice(None)
        self._capacity = max(int(min(self._mission.capacity_ratio / len(uavs), 1) * count + 1e-9), 1)

    def expect(self, futures: Floats) -> None:
        """Plan for users at these (F, M, 2) positions, each as likely as the others."""
        self._futures = np.ascontiguousarray(futures[:, self._sample])

    def ground(self, uav: int, others: Floats) -> Ground:
        """What this UAV adds to the coverage of (N, 2) `others`, out to two cell ranges from its post."""
        return self._survey(others[: self.held], uav, self.places[uav], 26, 0.25 / len(self.places))

    def manned(self, uavs: Floats) -> Bools:
        """(N,) whether each of the (N, 2) `uavs` is at a post that it holds."""
        near = np.hypot(*(uavs - self.places).T) <= self._mission.cell_range / 4
        near[self.held :] = False
        return near

    def centres(self) -> Floats:
        """(C, 2) m, the centre of the users of each held post that has any."""
        users, cells = self._futures[0], self.held
        served_by = self._served_by(users, self.places[:cells]) % (cells + 1)
        counts = np.bincount(served_by, minlength=cells)[:cells]
        sums = np.column_stack([np.bincount(served_by, axis, cells)[:cells] for axis in users.T])
        return sums[counts > 0] / counts[counts > 0, None]

    def try_a_move(self, prices: Prices) -> Ints:
        """Send one post to a user who is left out, let the neighbours adapt, and keep that if it pays.

        A UAV on its own would not leave for users far away, nor give way to another. Returns the rows of the
        posts that have moved.
        """
        old, users = self.places[: self.held], self._futures[-1]
        served_by = self._served_by(users, old)
        left_out = np.flatnonzero(served_by < 0)
        if not len(left_out):
            return left_out
        user = self._mission.area.clip(users[left_out[self._random.integers(len(left_out))]])
        nearest = np.argsort(np.hypot(*(old - user).T), kind="stable")
        if self._random.random() < 0.4:
            mover = int(nearest[0])
        else:
            loads = np.bincount(served_by[served_by >= 0], minlength=len(old)) + 1
            mover = int(np.argmin(loads * self._random.uniform(0.4, 1.6, len(old))))
        beside_old = np.argsort(np.hypot(*(old - old[mover]).T), kind="stable")[1:2].tolist()
        beside_new = nearest[nearest != mover][:1].tolist()
        new = old.copy()
        new[mover] = user
        for post in (mover, *beside_new, *beside_old, mover):
            spots = self._survey(new, post, new[post], _STEPS, 0.0).spots
            new[post] = spots[best_spot(spots, old[post, 0], old[post, 1], 1e-9), :2]
        return self._adopt(new, prices)

    def _adopt(self, new: Floats, prices: Prices) -> Ints:
        old, cell_range = self.places[: self.held], self._mission.cell_range
        gain = (self._share(new) - self._share(old)) * prices.settling
        if gain <= 0:
            return np.empty(0, np.int64)
        ways = cdist(old, new)
        lost = np.minimum(ways / (3 * cell_range), 1) * 0.7 / len(self.places)  # share, while on the way
        # An overdrawn allowance must not keep a UAV from a crowd that nobody serves.
        per_metre = min(prices.per_metre, 2 / (len(self.places) * prices.speed))
        costs = ways * (per_metre + lost / prices.speed)
        uavs, posts = linear_sum_assignment(costs)
        if gain <= costs[uavs, posts].sum():
            return np.empty(0, np.int64)
        old[:] = new[posts]
        return np.flatnonzero(ways[uavs, posts] > 0)

    def _survey(self, posts: Floats, away: int, centre: Floats, half: int, slack: float) -> Ground:
        cell_range = self._mission.cell_range
        grid = Grid.around(centre, cell_range / _STEPS, half)
        shares = extra_share(self._futures, posts, away, cell_range, self._capacity, grid)
        return Ground(shares[0], grid, good_spots(shares, grid, self._bounds, slack))

    def _served_by(self, users: Floats, posts: Floats) -> Ints:
        return associate(users, posts, -1, self._mission.cell_range, self._capacity)[0]

    def _share(self, posts: Floats) -> float:
        served = sum(np.count_nonzero(self._served_by(users, posts) >= 0) for users in self._futures)
        return served / (self._futures.size / 2)
