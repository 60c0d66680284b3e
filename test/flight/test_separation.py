import numpy as np
from scipy.spatial.distance import cdist

from swarm_planner.flight.separation import claims_of, safe_step

ROOM = np.array([-1.0, -1.0, 1.0, 1.0])
CLEARANCE = 0.35


def test_claims_stay_apart_and_inside_whatever_all_drones_wish_at_once():
    rng = np.random.default_rng(0)
    positions = np.array([(x, y) for x in (-0.8, 0.0, 0.8) for y in (-0.5, 0.5)])
    targets, count = positions.copy(), len(positions)
    ages, yielding = np.zeros(count), np.ones(count, dtype=bool)
    closest = np.inf
    for period in range(600):
        if period % 15 == 0:
            wishes = rng.normal(size=count) + 1j * rng.normal(size=count)
        claims = claims_of(positions, np.zeros((count, 2)), targets)
        for me, wish in enumerate(wishes):
            step = safe_step(wish, claims, ages, yielding, np.zeros(count), me, ROOM, CLEARANCE, 1.0, 0.2)
            targets[me] += step.real, step.imag
        tracks = np.linspace(positions, targets, 8, axis=1)
        closest = min(closest, *(cdist(tracks[a], tracks[b]).min() for a in range(count) for b in range(a)))
        assert np.abs(targets).max() <= 1 + 1e-9
        positions += rng.uniform(0, 0.5, (count, 1)) * (targets - positions)
    assert CLEARANCE - 1e-6 <= closest < CLEARANCE + 0.01


def step_towards(peer_velocity=0.0, age=0.0, wish=0.2 + 0j, margin=0.0):
    positions = np.array([[0.0, 0.0], [0.7, 0.0]])
    claims = claims_of(positions, np.array([[0.0, 0.0], [peer_velocity, 0.0]]), positions)
    ages, margins = np.array([0.0, age]), np.array([0.0, margin])
    return safe_step(wish, claims, ages, np.ones(2, dtype=bool), margins, 0, ROOM, CLEARANCE, 1.0, 0.2)


def test_a_peers_braking_distance_and_age_each_shorten_the_step():
    assert step_towards(peer_velocity=-1.0).real < step_towards().real / 2
    assert step_towards(age=0.3).real < step_towards().real / 2


def test_a_margin_stops_an_approach_but_forces_no_retreat():
    assert step_towards(margin=0.5) == 0


def test_old_news_of_a_near_peer_caps_the_speed_in_any_direction():
    assert abs(step_towards(age=0.15, wish=0.2j)) > 0.199
    assert abs(step_towards(age=0.3, wish=0.2j)) < 0.101


def test_a_safe_wish_passes_unchanged():
    assert step_towards(wish=0.05 + 0.1j) == 0.05 + 0.1j
