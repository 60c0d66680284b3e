"""The safety state machine of one drone: no I/O, no clock and no memory but its state."""

from collections.abc import Set
from enum import Enum, IntEnum


class State(IntEnum):
    """The numbers travel on the `swarm` topic, so they never change."""

    OFFLINE = 0  # no telemetry, and not known to be in the air
    GROUNDED = 1  # on the ground, but the preflight checks do not pass
    READY = 2
    ARMING = 3
    TAKING_OFF = 4
    FLYING = 5
    HOLDING = 6
    BRAKING = 7  # coming to rest before a landing
    LANDING = 8
    LOST = 9  # in the air with no telemetry
    CUT = 10  # motors stopped until the drone is rebooted

    def __str__(self) -> str:
        return self.name.lower()


class Event(Enum):
    """Something that is true now. The value is the reason that the operator reads."""

    EMERGENCY = "emergency stop"
    TUMBLED = "tumbled or crashed"
    RUNAWAY = "flying away from the arena"
    LINK_STALE = "no telemetry"
    IN_THE_AIR = "found in the air"
    MOTORS_ON = "found taking off or landing"
    BLIND = "its positioning was lost"
    ON_THE_GROUND = "on the ground when it should be flying"
    LAND = "told to land"
    TAKE_OFF_FAILED = "the take-off was not confirmed"
    JUMPED = "its position estimate jumped"
    OUT_OF_BOUNDS = "outside the arena or above the ceiling"
    ASTRAY = "it does not follow its commands"
    BATTERY_LOW = "battery low"
    LINK_DEAD = "the link was lost"
    HELD_TOO_LONG = "held for too long"
    OBSTRUCTED = "waiting for room"
    HOLD = "told to hold"
    OFF_COURSE = "off its course"
    PEERS_STALE = "no news of another drone"
    GOAL_STALE = "no fresh goal"
    NOT_READY = "preflight checks do not pass"
    TAKE_OFF = "told to take off"
    DONE = "done"  # the present state has finished its work
    ALWAYS = ""


S, E = State, Event

CRUISING = frozenset({S.FLYING, S.HOLDING})
COMING_DOWN = frozenset({S.BRAKING, S.LANDING})
AIRBORNE = CRUISING | COMING_DOWN | {S.TAKING_OFF, S.LOST}
ON_GROUND = frozenset({S.GROUNDED, S.READY, S.ARMING})

# With these, steering would do more harm than coming straight down.
REASONS_TO_DESCEND = (E.BLIND, E.ON_THE_GROUND)
# These stay true until the drone is down: a fault that passes does not cancel its landing.
REASONS_TO_LAND = (
    *REASONS_TO_DESCEND,
    E.LAND,
    E.TAKE_OFF_FAILED,
    E.JUMPED,
    E.OUT_OF_BOUNDS,
    E.ASTRAY,
    E.BATTERY_LOW,
    E.LINK_DEAD,
    E.HELD_TOO_LONG,
)
REASONS_TO_HOLD = (E.HOLD, E.OFF_COURSE, E.PEERS_STALE, E.GOAL_STALE)

# The first rule that applies wins: its causes, the states in which it applies, and the next state.
_RULES: tuple[tuple[tuple[Event, ...], Set[State], State], ...] = (
    # Cut.
    ((E.EMERGENCY,), set(State), S.CUT),
    ((E.TUMBLED, E.RUNAWAY), AIRBORNE, S.CUT),
    # The link. Telemetry too late to fly by can still tell of a landing.
    ((E.DONE,), {S.LOST}, S.OFFLINE),
    ((E.LINK_STALE,), AIRBORNE, S.LOST),
    ((E.LINK_STALE,), ON_GROUND | {S.OFFLINE}, S.OFFLINE),
    # A drone that flies without our knowledge, as after a restart.
    ((E.IN_THE_AIR,), {S.OFFLINE}, S.HOLDING),
    ((E.MOTORS_ON,), ON_GROUND | {S.OFFLINE}, S.LANDING),
    # Land.
    ((E.DONE,), {S.LANDING, S.CUT}, S.GROUNDED),
    (REASONS_TO_DESCEND, AIRBORNE, S.LANDING),
    ((E.OBSTRUCTED,), COMING_DOWN, S.BRAKING),
    (REASONS_TO_LAND, {S.ARMING}, S.GROUNDED),
    (REASONS_TO_LAND, {S.TAKING_OFF, S.LOST}, S.LANDING),
    (REASONS_TO_LAND, CRUISING, S.BRAKING),
    ((E.DONE,), {S.BRAKING}, S.LANDING),
    # Hold.
    (REASONS_TO_HOLD, CRUISING, S.HOLDING),
    ((E.NOT_READY,), ON_GROUND, S.GROUNDED),
    ((E.OBSTRUCTED, E.PEERS_STALE), {S.ARMING}, S.ARMING),
    # The mission.
    ((E.TAKE_OFF,), {S.READY}, S.ARMING),
    ((E.DONE,), {S.ARMING}, S.TAKING_OFF),
    ((E.DONE,), {S.TAKING_OFF}, S.HOLDING),
    ((E.ALWAYS,), {S.OFFLINE}, S.GROUNDED),
    ((E.ALWAYS,), {S.GROUNDED}, S.READY),
    ((E.ALWAYS,), {S.LOST}, S.HOLDING),
    ((E.ALWAYS,), {S.HOLDING}, S.FLYING),
)


def decide(state: State, events: Set[Event]) -> tuple[State, Event | None]:
    """The next state and its cause, by the first rule that applies; no cause where none does."""
    for causes, sources, target in _RULES:
        if state in sources:
            for cause in causes:
                if cause is E.ALWAYS or cause in events:
                    return target, cause
    return state, None
