import numpy as np
import pytest
from scipy.stats import ks_2samp

from benchmarks.mobility import REFERENCE_NAMES, cycles, flights, neighbours, pauses, pooled
from swarm_planner.area import Area
from swarm_planner.errors import InputError
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.models import generate_trace
from swarm_planner.mobility.settings import MobilitySettings

MODELS = ["random-waypoint", "smooth", "slaw", "circling", "campus"]
TIMES = np.linspace(0, 7200, 25)


def generate(model, duration=7200, seed=0, area=None, **settings):
    return generate_trace(MobilitySettings(model=model, **settings), duration=duration, area=area, seed=seed)


@pytest.mark.parametrize("model", MODELS)
def test_the_seed_alone_decides_where_users_go(model):
    users = generate(model).positions(TIMES)
    assert np.array_equal(users, generate(model, duration=20_000).positions(TIMES))
    assert not np.allclose(users, generate(model, seed=1).positions(TIMES))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("users", "side"), [(1, 3000), (1003, 3000), (7, 30)])
def test_users_stay_in_the_area(model, users, side):
    area = Area(-500, 9000, side - 500, 9000 + side / 3)
    positions = generate(model, area=area, users=users).positions(TIMES)
    assert positions.shape == (len(TIMES), users, 2)
    assert area.inset(-1e-6).contains(positions).all()


@pytest.mark.parametrize("model", REFERENCE_NAMES)
def test_flights_pauses_and_clustering_agree_with_bonnmotion(model, reference_data):
    files = sorted((reference_data / "traces").glob(f"{REFERENCE_NAMES[model]}-*.gz"))
    theirs = [read_trace(path) for path in files]
    ours = [generate(model, 43_200, seed) for seed in range(10)]
    assert len(theirs) == 10
    # BonnMotion's SMOOTH files fold each pause into a flight.
    for measure in [flights, cycles] + [pauses] * (model != "smooth"):
        assert ks_2samp(pooled(measure, theirs), pooled(measure, ours), method="asymp").statistic < 0.05
    for reach in (100, 1000):
        expected, found = (np.mean([neighbours(trace, reach) for trace in each]) for each in (theirs, ours))
        assert found == pytest.approx(expected, rel=0.25)


def test_smooth_can_start_at_more_landmarks_than_bonnmotions_five():
    def crowding(start):
        return np.mean(
            [neighbours(generate("smooth", 1, seed, smooth={"start": start}), 100) for seed in range(5)]
        )

    assert crowding("popularity") < crowding("bonnmotion") / 1.5


def test_circling_clusters_turn_counterclockwise_at_their_speed():
    trace = generate("circling", users=8, circling={"spread": 0, "speed": 2})
    before, after = (trace.positions([0, 1500]) - 4000) @ [1, 1j]
    assert before == pytest.approx(3000 * np.exp(2j * np.pi * np.arange(8) / 8))
    assert np.angle(after / before) == pytest.approx(np.ones(8), abs=1e-3)


def test_most_of_a_campus_sits_still_in_a_few_buildings():
    trace = generate("campus", 43_200)
    steps = np.linalg.norm(np.diff(trace.positions(np.arange(0, 43_200, 60)), axis=0), axis=2)
    assert (steps.max(axis=0) == 0).sum() == 85
    assert 60 < steps.max() <= 1.6 * 60
    assert neighbours(trace, 250) > 13


@pytest.mark.parametrize("model", MODELS)
def test_an_endless_trace_is_refused(model):
    with pytest.raises(InputError, match="Lower duration"):
        generate(model, duration=1e12)


@pytest.mark.parametrize("waypoints", [2, 3, 20])
def test_slaw_works_with_very_few_places(waypoints):
    assert len(flights(generate("slaw", 43_200, slaw={"waypoints": waypoints}))) > 100
