import itertools

import pytest

from swarm_planner.flight.supervisor import AIRBORNE, REASONS_TO_HOLD, REASONS_TO_LAND, Event, State, decide

# Priorities are settled between pairs of rules, so every set of up to three events shows them all.
CASES = [frozenset(events) for size in range(4) for events in itertools.combinations(Event, size)]


def outcomes(state):
    return [(events, decide(state, events)[0]) for events in CASES]


@pytest.mark.parametrize("state", State)
def test_only_an_emergency_or_a_tumble_cuts_the_motors(state):
    for events, after in outcomes(state):
        if Event.EMERGENCY in events or (Event.TUMBLED in events and state in AIRBORNE):
            assert after is State.CUT
        elif state is not State.CUT:
            assert after is not State.CUT


@pytest.mark.parametrize("state", State)
def test_a_drone_flies_to_its_goal_only_when_nothing_is_wrong(state):
    faults = {*REASONS_TO_LAND, *REASONS_TO_HOLD, Event.LINK_STALE, Event.TUMBLED, Event.EMERGENCY}
    for events, after in outcomes(state):
        assert after is not State.FLYING or (state in AIRBORNE and not events & faults)


@pytest.mark.parametrize("state", State)
def test_motors_start_only_from_ready_and_when_told(state):
    for events, after in outcomes(state):
        if after is State.ARMING and state is not State.ARMING:
            assert state is State.READY
            assert Event.TAKE_OFF in events
        if after is State.TAKING_OFF and state is not State.TAKING_OFF:
            assert state is State.ARMING
            assert not events & {Event.NOT_READY, Event.LINK_STALE, *REASONS_TO_LAND}


@pytest.mark.parametrize("reason", REASONS_TO_LAND)
@pytest.mark.parametrize("state", sorted(AIRBORNE))
def test_every_reason_to_land_ends_on_the_ground_whatever_else_asks_to_hold(state, reason):
    visited = [state]
    for _ in range(3):
        visited.append(decide(visited[-1], {reason, Event.DONE, *REASONS_TO_HOLD})[0])
    assert State.LANDING in visited
    assert State.GROUNDED in visited
