import numpy as np

from swarm_planner.area import Area
from swarm_planner.mobility.trace import Trace, Waypoints, numbered


def test_positions_are_linear_between_waypoints_in_any_order_of_times():
    rng = np.random.default_rng(0)
    paths = [np.column_stack([np.sort(rng.random(k)), rng.random((k, 2))]) for k in rng.integers(1, 9, 70)]
    times = rng.uniform(-0.2, 1.2, 50)
    for stay, outside in ((True, None), (False, np.nan)):
        trace = Trace("", numbered(70), 1, Area(0, 0, 1, 1), Waypoints.of(paths), stay)
        expected = [
            [np.interp(times, p[:, 0], p[:, axis], outside, outside) for p in paths] for axis in (1, 2)
        ]
        np.testing.assert_allclose(trace.positions(times), np.transpose(expected))
