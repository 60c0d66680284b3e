"""Fly many swaps side by side: the real guidance, the virtual drones, and a poor link between them."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial.distance import cdist

from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.flight.guidance import DURATION, PERIOD, Guidance
from swarm_planner.flight.spacing import WALL_CLEARANCE, clearance, outline, spread_goals
from swarm_planner.flight.swarm import UNHEARD_FLIGHT
from swarm_planner.flight.traffic import Traffic

from .swap_cases import ARENA, SEPARATION

TICK = 0.05  # s
TICKS_PER_PERIOD = round(PERIOD / TICK)
LOST_AFTER = 1.0  # s of silence before a drone is known not to yield
SETTLED = 0.05  # m
HEIGHT = 0.6  # m
COAST = 2.0  # s for which drones are watched after the last command


@dataclass(frozen=True)
class Link:
    telemetry_delay: float = 0.15  # s, at most
    command_delay: float = 0.1  # s, at most; drawn anew for each command
    command_loss: float = 0.03
    position_noise: float = 0.01  # m
    velocity_noise: float = 0.03  # m/s


@dataclass
class Outcome:
    closest: np.ndarray  # (swaps,) m between true positions
    wall_gap: np.ndarray  # (swaps,) m
    arrival: np.ndarray  # (swaps,) s until all had settled on their goals at once; inf if never
    walled_off: np.ndarray  # (swaps,) whether parked or lost drones left some drone no way to its goal


def hovering(starts, seed):
    swarm = VirtualSwarm(starts, seed=seed)
    swarm.advance(0.1)
    for drone in swarm.drones:
        assert drone.takeoff(HEIGHT, 1.0)
    swarm.advance(1.5)
    return swarm


def is_walled_off(positions, goals, obstacles):
    """Whether a flood fill of the ground with 3 cm to spare parts any position from its goal."""
    axis = np.linspace(ARENA.x_min + WALL_CLEARANCE, ARENA.x_max - WALL_CLEARANCE, 191)
    cells = np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    free = cdist(cells, obstacles).min(axis=1, initial=np.inf) >= clearance(SEPARATION) + 0.03
    regions = ndimage.label(free.reshape(len(axis), -1))[0].ravel()[free]
    here, there = (regions[cdist(points, cells[free]).argmin(axis=1)] for points in (positions, goals))
    return (here != there).any()


def fly(cases, link=Link(), seed=0, patience=60.0):
    """Fly each swap until it has settled, or for as long as `patience` metres would take."""
    rng = np.random.default_rng(seed)
    sizes = [len(case.starts) for case in cases]
    firsts = np.cumsum([0, *sizes[:-1]])
    rows = [slice(first, first + size) for first, size in zip(firsts, sizes, strict=True)]
    case_of = np.repeat(np.arange(len(cases)), sizes)
    count = len(case_of)
    everyone = np.arange(count)
    rank = everyone - firsts[case_of]
    speeds = np.array([case.speed for case in cases])
    parked = rank >= np.array([len(case.starts) - case.parked for case in cases])[case_of]
    dying = rank < np.array([case.dying for case in cases])[case_of]
    dies_at = np.where(dying, rng.uniform(0.3, 2.0, count) / speeds[case_of], np.inf)
    bridge_dies = rng.random(count) < 0.5  # Otherwise it lives on, and commands a deaf drone.
    # Bridges in one process tick together, and the others at any phase.
    phase = rng.integers(TICKS_PER_PERIOD, size=count) * (case_of % 2)
    longest_delay = round(link.telemetry_delay / TICK)
    delay = np.minimum(rng.integers(1, longest_delay + 2, count), longest_delay)

    targets = np.vstack([case.starts for case in cases])
    goals = np.vstack([case.goals for case in cases])
    swarms = [hovering(case.starts, seed + index) for index, case in enumerate(cases)]
    drones = [drone for swarm in swarms for drone in swarm.drones]
    position, velocity = targets.copy(), np.zeros((count, 2))
    guides = [Guidance(ARENA, SEPARATION, speeds[case]) for case in case_of]
    sent = np.tile(np.hstack([targets, np.zeros((count, 2)), targets]), (longest_delay + 1, 1, 1))
    seen, seen_at = sent[0].copy(), np.zeros(count)
    yielding, due = np.ones(count, dtype=bool), np.full(count, -1)
    stale_goals = np.ones(len(cases), dtype=bool)
    outcome = Outcome(*np.full((3, len(cases)), np.inf), np.zeros(len(cases), dtype=bool))
    ends_at = patience / np.minimum(speeds, 0.6)

    for tick in itertools.count():
        now = tick * TICK
        watched = np.flatnonzero(now < ends_at + COAST).tolist()
        if not watched:
            break
        alive = now < dies_at
        noise = rng.normal(size=(count, 4)) * np.repeat([link.position_noise, link.velocity_noise], 2)
        sent[tick % len(sent)] = np.hstack([position + noise[:, :2], velocity + noise[:, 2:], targets])
        heard = sent[(tick - delay) % len(sent), everyone]
        reporting = now - delay * TICK < dies_at
        seen[reporting], seen_at[reporting] = heard[reporting, :], now - delay[reporting] * TICK
        seen[:, 4:] = heard[:, 4:]
        ages = now - seen_at
        stopped = yielding & (parked | (ages > LOST_AFTER))
        yielding &= ~stopped
        stale_goals[case_of[stopped]] = True
        margins = UNHEARD_FLIGHT * speeds[case_of] * (~yielding & ~parked)
        for case in np.flatnonzero(stale_goals):
            mine = everyone[rows[case]]
            free, fixed = mine[yielding[mine]], mine[~yielding[mine]]
            tracks = outline(seen[fixed, :2], seen[fixed, 4:], margins[fixed])
            goals[free] = spread_goals(cases[case].goals[rank[free]], ARENA, SEPARATION, tracks)
        stale_goals[:] = False

        steering = (phase == tick % TICKS_PER_PERIOD) & yielding & (alive | ~bridge_dies)
        steering &= (now < ends_at)[case_of]
        last_case = None
        for drone, case, me in np.column_stack([everyone, case_of, rank])[steering].tolist():
            if case != last_case:
                last_case, view = case, seen[rows[case]]
                rest = (column[rows[case]] for column in (ages, yielding, margins))
                traffic = Traffic(view[:, :2], view[:, 2:4], view[:, 4:], *rest)
            traffic.targets[me] = targets[drone]  # A bridge knows its own last command at once.
            targets[drone] = guides[drone].steer(traffic, me, goals[drone]).target
            traffic.targets[me] = view[me, 4:]
        arriving = steering & (rng.random(count) >= link.command_loss)
        due[arriving] = tick + rng.integers(round(link.command_delay / TICK) + 1, size=arriving.sum())
        for drone in np.flatnonzero((due == tick) & alive).tolist():
            drones[drone].go_to(*targets[drone].tolist(), HEIGHT, DURATION)
        for case in watched:
            swarm = swarms[case]
            swarm.advance(TICK)
            position[rows[case]], velocity[rows[case]] = swarm.positions[:, :2], swarm.velocities[:, :2]

        walls = np.minimum(position - ARENA.low, ARENA.high - position).min(axis=1)
        outcome.wall_gap = np.minimum(outcome.wall_gap, np.minimum.reduceat(walls, firsts))
        there = (np.hypot(*(position - goals).T) < SETTLED) & (np.hypot(*velocity.T) < 0.1)
        done = np.logical_and.reduceat((there & ~dying) | ~yielding, firsts) & (now < ends_at)
        outcome.arrival[done] = now
        ends_at[done] = now  # No more commands; the drones fly on, and are still watched.
    for case in np.flatnonzero(np.isinf(outcome.arrival)):
        free, fixed = yielding & (case_of == case), ~yielding & (case_of == case)
        tracks = outline(seen[fixed, :2], seen[fixed, 4:], margins[fixed])
        outcome.walled_off[case] = fixed.any() and is_walled_off(position[free], goals[free], tracks)
    outcome.closest = np.array([swarm.record.closest_approach for swarm in swarms])
    assert all(swarm.airborne.all() or swarm.record.contacts for swarm in swarms)
    return outcome
