"""Whatever the planner asks for, every UAV lands on a free pad with its reserve."""

import numpy as np
from hypothesis import Phase, given
from hypothesis import settings as tries
from hypothesis import strategies as st

from swarm_planner.study.battery_fleet import BatteryFleet

from .scenes import AREA, settings_of

EPOCHS = 250


def flee(random, posts, fleet):
    """Each post makes for the corner that is farthest from the first depot, or from where it is."""
    start = fleet.equipment.depot_positions[:1] if random.random() < 0.9 else posts.positions
    return np.where(start > AREA.centre, AREA.low, AREA.high) + 0 * posts.positions


def dart(random, posts, fleet):
    return random.uniform(AREA.low, AREA.high, posts.positions.shape)


def roam(random, posts, fleet):
    spots = np.random.default_rng(int(fleet.distance) // 30_000).uniform(AREA.low, AREA.high, (7, 2))
    return spots[posts.ids % 7]


@st.composite
def missions(draw):
    size, spares = draw(st.integers(1, 6)), draw(st.integers(0, 5))
    changes = draw(st.dictionaries(st.integers(1, 3000), st.integers(0, 7), max_size=3))
    count = max([size, *changes.values()]) + spares

    def each(low, high):
        return draw(st.lists(st.floats(low, high), min_size=count, max_size=count))

    depot = st.fixed_dictionaries(
        {
            "position": st.tuples(st.floats(-500, 4500), st.floats(-500, 4500)),
            "pads": st.integers(1, 3),
            "service": st.sampled_from(["swap", "charge"]),
            "service_time": st.floats(0, 400),
        }
    )
    return settings_of(
        seed=draw(st.integers(0, 1000)),
        epoch=draw(st.sampled_from([7.0, 10.0, 25.0, 60.0])),
        fleet__size=size,
        fleet__speed=draw(st.floats(8, 30)),
        fleet__changes=list(changes.items()),
        energy__enabled=True,
        energy__spares=spares,
        energy__capacity=each(30, 110),
        energy__hover_power=each(200, 400),
        energy__cruise_power=each(150, 500),
        energy__reserve=each(0, 0.25),
        energy__depots=draw(
            st.lists(depot, min_size=1, max_size=3, unique_by=lambda d: round(d["position"][0]))
        ),
    )


@tries(max_examples=40, phases=[Phase.generate])  # shrinking a failure would take minutes
@given(missions(), st.sampled_from([flee, dart, roam]))
def test_no_uav_ever_runs_flat_or_shares_a_pad(settings, planner):
    fleet, random = BatteryFleet(settings, AREA), np.random.default_rng(settings.seed)
    kit, flown = fleet.equipment, 0
    pads = np.array([depot.pads for depot in kit.depots])
    for epoch in range(EPOCHS):
        posts = fleet.posts(epoch * settings.epoch)
        fleet.head_for(planner(random, posts, fleet))
        flown += fleet.airborne.sum()
        for _ in range(2):
            fleet.fly(settings.epoch / 2)
            assert (fleet.charge >= kit.reserve - 1e-9).all()
            over = np.linalg.norm(fleet.positions[:, None] - kit.depot_positions, axis=2) < 1e-3
            assert over[~fleet.airborne].any(axis=1).all(), "landed away from the depots"
            assert (over[~fleet.airborne & (fleet.charge < 1)].sum(axis=0) <= pads).all()
    assert flown, "staying on the ground is no way to pass"
