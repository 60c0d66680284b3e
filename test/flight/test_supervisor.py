import itertools
from functools import cache

import pytest

from swarm_planner.flight.supervisor import (
    AIRBORNE,
    COMING_DOWN,
    CRUISING,
    REASONS_TO_DESCEND,
    REASONS_TO_HOLD,
    REASONS_TO_LAND,
    Event,
    State,
    decide,
)

# Priorities are settled between pairs of rules, so every set of up to three events shows them all.
CASES = [frozenset(events) for size in range(4) for events in itertools.combinations(Event, size)]
CUTS = {Event.EMERGENCY, Event.TUMBLED, Event.RUNAWAY}

# The next state for each event alone, by its number. The columns are the present states, from 0.
TABLE = """
                 off gnd rdy arm t/o fly hld brk lnd lst cut
EMERGENCY         10  10  10  10  10  10  10  10  10  10  10
TUMBLED            1   2   2   3  10  10  10  10  10  10  10
RUNAWAY            1   2   2   3  10  10  10  10  10  10  10
LINK_STALE         0   0   0   0   9   9   9   9   9   9  10
IN_THE_AIR         6   2   2   3   4   5   5   7   8   6  10
MOTORS_ON          8   8   8   8   4   5   5   7   8   6  10
BLIND              1   2   2   1   8   8   8   8   8   8  10
ON_THE_GROUND      1   2   2   1   8   8   8   8   8   8  10
LAND               1   2   2   1   8   7   7   7   8   8  10
TAKE_OFF_FAILED    1   2   2   1   8   7   7   7   8   8  10
JUMPED             1   2   2   1   8   7   7   7   8   8  10
OUT_OF_BOUNDS      1   2   2   1   8   7   7   7   8   8  10
ASTRAY             1   2   2   1   8   7   7   7   8   8  10
BATTERY_LOW        1   2   2   1   8   7   7   7   8   8  10
LINK_DEAD          1   2   2   1   8   7   7   7   8   8  10
HELD_TOO_LONG      1   2   2   1   8   7   7   7   8   8  10
OBSTRUCTED         1   2   2   3   4   5   5   7   7   6  10
HOLD               1   2   2   3   4   6   6   7   8   6  10
OFF_COURSE         1   2   2   3   4   6   6   7   8   6  10
PEERS_STALE        1   2   2   3   4   6   6   7   8   6  10
GOAL_STALE         1   2   2   3   4   6   6   7   8   6  10
NOT_READY          1   1   1   1   4   5   5   7   8   6  10
TAKE_OFF           1   2   3   3   4   5   5   7   8   6  10
DONE               1   2   2   4   6   5   5   8   1   0   1
ALWAYS             1   2   2   3   4   5   5   7   8   6  10
"""


@cache
def outcomes(state):
    return [(events, decide(state, events)[0]) for events in CASES]


def test_every_state_and_event_leads_where_the_table_says():
    rows = [line.split() for line in TABLE.splitlines()[2:]]
    expected = {Event[name]: [State(int(cell)) for cell in cells] for name, *cells in rows}
    assert {event: [decide(state, {event})[0] for state in State] for event in Event} == expected


@pytest.mark.parametrize("state", State)
def test_only_an_emergency_a_tumble_or_a_runaway_cuts_the_motors(state):
    for events, after in outcomes(state):
        if Event.EMERGENCY in events or (events & CUTS and state in AIRBORNE):
            assert after is State.CUT
        elif state is not State.CUT:
            assert after is not State.CUT


@pytest.mark.parametrize("state", sorted(CRUISING))
def test_the_gravest_event_decides(state):
    grades = (
        (CUTS, State.CUT),
        ({Event.LINK_STALE}, State.LOST),
        (REASONS_TO_DESCEND, State.LANDING),
        (REASONS_TO_LAND, State.BRAKING),
        (REASONS_TO_HOLD, State.HOLDING),
    )
    for events, after in outcomes(state):
        assert after is next((to for causes, to in grades if events.intersection(causes)), State.FLYING)


@pytest.mark.parametrize("state", State)
def test_a_drone_flies_to_its_goal_only_from_a_cruise(state):
    assert (State.FLYING in {after for _, after in outcomes(state)}) == (state in CRUISING)


@pytest.mark.parametrize("state", State)
def test_motors_start_only_from_ready_when_told_and_with_room_above(state):
    bars = {Event.NOT_READY, Event.LINK_STALE, Event.OBSTRUCTED, Event.PEERS_STALE, *REASONS_TO_LAND}
    for events, after in outcomes(state):
        if after is State.ARMING and state is not State.ARMING:
            assert state is State.READY
            assert Event.TAKE_OFF in events
        if after is State.TAKING_OFF and state is not State.TAKING_OFF:
            assert state is State.ARMING
            assert not events & bars


@pytest.mark.parametrize("state", sorted(COMING_DOWN))
def test_a_drone_that_can_steer_does_not_descend_on_an_obstruction(state):
    for events, after in outcomes(state):
        if Event.OBSTRUCTED in events and not events.intersection(REASONS_TO_DESCEND):
            assert after is not State.LANDING


@pytest.mark.parametrize("reason", REASONS_TO_LAND)
@pytest.mark.parametrize("state", sorted(AIRBORNE))
def test_every_reason_to_land_ends_on_the_ground_whatever_else_asks_to_hold(state, reason):
    visited = [state, decide(state, {reason, *REASONS_TO_HOLD})[0]]
    for _ in range(2):
        visited.append(decide(visited[-1], {reason, Event.DONE, *REASONS_TO_HOLD})[0])
    assert State.LANDING in visited
    assert State.GROUNDED in visited
