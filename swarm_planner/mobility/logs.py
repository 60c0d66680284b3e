"""From a ragged log of fixes to a trace."""

import numpy as np

from swarm_planner.arrays import Bools, Floats
from swarm_planner.mobility import globe
from swarm_planner.mobility.cleaning import believable, on_the_way, spikes, strays, too_fast
from swarm_planner.mobility.fixes import Fixes
from swarm_planner.mobility.limits import MAX_COORDINATE, MAX_DURATION, MAX_REACH
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace, Waypoints

_GAP, _GAP_INTERVALS = 900.0, 10  # a silence is an absence past this many s, and this many usual intervals
_STRAY_TIME = 30 * 86_400.0  # s
_STRAY_DISTANCE = 50_000.0  # m
_MOST_WILD = 0.25  # of the fixes; past this the file is being misread


def trace_of_log(fixes: Fixes, name: str, settings: TraceSettings, start: float | None = None) -> Trace:
    """Time 0 is `start` on the log's clock, or else its first fix."""
    fixes = fixes.only(np.lexsort((*fixes.points.T, fixes.times, fixes.users)))
    same_place = np.insert(~np.diff(fixes.points, axis=0).any(axis=1), 0, False)
    repeated = _twins(fixes) & (same_place | (settings.max_speed is None))
    fixes = fixes.without(repeated, "logged twice")
    if settings.max_speed is not None:
        fixes = _without_wild(fixes, settings.max_speed)
    origin = (settings.origin or globe.middle(fixes.points)) if fixes.degrees else None
    points = globe.project(fixes.points, origin) if origin else fixes.points
    start = float(fixes.times.min()) if start is None else start
    _require_within_limits(fixes, points, start)

    present, firsts = np.unique(fixes.users, return_index=True)
    notes = list(fixes.notes)
    if lost := [fixes.ids[user] for user in np.setdiff1d(np.arange(len(fixes.ids)), present)]:
        notes.append(f"Left out for want of a usable fix: {', '.join(lost[:5])}{', ...' * (len(lost) > 5)}.")
    gaps = np.flatnonzero(_absences(fixes, settings.max_gap)) + 1
    if len(gaps):
        notes.append(f"Gaps in which a user counts as absent: {len(gaps):,}. See trace.max_gap.")
    times = fixes.times - start
    if (silence := np.diff(np.unique(times)).max(initial=0)) > 86_400:
        notes.append(f"Nobody has a fix for {silence / 86_400:,.1f} days. Were these logs made together?")
    starts = np.append(firsts, len(times))
    waypoints = Waypoints(
        starts + np.searchsorted(gaps, starts),
        np.insert(times, gaps, (times[gaps - 1] + times[gaps]) / 2),
        np.insert(points, gaps, np.nan, axis=0),
    )
    ids = tuple(fixes.ids[user] for user in present)
    duration, area = float(times.max()), waypoints.bounds()
    return Trace(
        name, ids, duration, area, waypoints, stay=False, origin=origin, start=start, notes=tuple(notes)
    )


def _twins(fixes: Fixes) -> Bools:
    """(N,) whether each fix has the user and time of the one before."""
    return np.insert((np.diff(fixes.users) == 0) & (np.diff(fixes.times) == 0), 0, False)


def _metres(fixes: Fixes) -> Floats:
    return globe.project(fixes.points, globe.typical(fixes.points)) if fixes.degrees else fixes.points


def _without_wild(fixes: Fixes, max_speed: float) -> Fixes:
    if fixes.degrees:
        null = np.count_nonzero(fixes.points, axis=1) == 0
        # Receivers with no fix report 0, 0. A made-up log may really be there.
        if not null.all() and np.abs(fixes.points[~null]).max(axis=1).min() > 1:
            fixes = fixes.without(null, "at latitude and longitude 0")
    fixes = fixes.without(strays(fixes.times[:, None], _STRAY_TIME), "dated far from all the rest")
    points = _metres(fixes).clip(-10 * MAX_COORDINATE, 10 * MAX_COORDINATE)
    kept = believable(fixes.users, fixes.times, points, max_speed)
    # A second opinion from the same instant and nearly the same place is not a wild one.
    echoes = _twins(fixes) & np.insert(~too_fast(fixes.times, points, max_speed), 0, False)
    echoes = (echoes | np.roll(echoes, -1)) & ~kept
    wild = ~kept & ~echoes
    if wild.sum() > max(3, _MOST_WILD * len(kept)):
        raise fixes.error(
            np.flatnonzero(wild)[fixes.lines[wild].argmin()],
            f"{wild.sum():,} of {len(kept):,} fixes, such as this one, need more than {max_speed:g} m/s."
            " Check the ids and the units of time and distance, or raise trace.max_speed.",
        )
    wild &= ~on_the_way(fixes.users, fixes.times, points, kept)
    points = points[~wild & ~echoes]
    fixes = fixes.without(wild, f"out of reach at trace.max_speed = {max_speed:g} m/s")
    fixes = fixes.without(echoes[~wild], "with the time of another")
    lone = spikes(fixes.users, fixes.times, points)
    fixes = fixes.without(lone, "far out and straight back")
    return fixes.without(strays(points[~lone], _STRAY_DISTANCE), "far from all the rest")


def _absences(fixes: Fixes, max_gap: float | None) -> Bools:
    """(N - 1,) whether the user is absent between each fix and the next."""
    waits, same_user = np.diff(fixes.times), np.diff(fixes.users) == 0
    absent = same_user & (waits > (max_gap or _GAP))
    if max_gap is None:
        for user in np.unique(fixes.users[1:][absent]):
            first, end = np.searchsorted(fixes.users, [user, user + 1])
            own = waits[first : end - 1]
            absent[first : end - 1] &= own > _GAP_INTERVALS * np.percentile(own, 50, method="lower")
    return absent


def _require_within_limits(fixes: Fixes, points: Floats, start: float) -> None:
    if fixes.times.max() - start > MAX_DURATION:
        odd = np.abs(fixes.times - np.median(fixes.times)).argmax()
        raise fixes.error(odd, "with this fix, the log spans more than the limit of 10 years.")
    away, limit = np.abs(points).max(axis=1), MAX_REACH if fixes.degrees else MAX_COORDINATE
    if away.max() > limit:
        raise fixes.error(
            np.abs(points - np.median(points, axis=0)).max(axis=1).argmax(),
            f"with this fix, the log reaches past the limit of {limit / 1000:,.0f} km from its origin.",
        )
