"""The closed loop: users move, the planner is told, UAVs fly, messages spread."""

import dataclasses
import math
from collections.abc import Callable, Sequence

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.ferry.registry import IGNORE_CONTACTS
from swarm_planner.ferry.search.settings import SearchSettings
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.battery_fleet import BatteryFleet, endurance_notes, has_batteries
from swarm_planner.study.discovery import Discovery
from swarm_planner.study.fleet import Fleet
from swarm_planner.study.mail import Letter, Mail
from swarm_planner.study.planning import Planning
from swarm_planner.study.recorder import Recorder
from swarm_planner.study.reports import Report, Reports
from swarm_planner.study.run import Batteries, Run, figures_of
from swarm_planner.study.scenario import fit_settings
from swarm_planner.study.service import FIRST_HOUR, Service
from swarm_planner.study.timeline import Timeline, walk


def simulate(
    trace: Trace,
    settings: Settings,
    messages: Sequence[Letter] | None = None,
    *,
    playback: bool = True,
    progress: Callable[[float], None] | None = None,
) -> Run:
    """Run one mission, with random traffic unless `messages` are given.

    Without `playback` it is faster, and gives the same results. `progress` hears the time, s.
    """
    settings = fit_settings(trace, settings)
    endurance_notes(trace, settings)
    if not settings.search.enabled:
        return _fly(trace, settings, messages, playback, progress)[0]
    # What the search costs shows only beside a second run, with every user known.
    twice = settings.duration > FIRST_HOUR
    tell = progress or (lambda time: None)
    run, coverage = _fly(trace, settings, messages, playback, lambda time: tell(time / (1 + twice)))
    lost = math.nan
    if twice:
        informed = settings.model_copy(update={"search": SearchSettings()})
        lost = (
            _fly(trace, informed, [], False, lambda time: tell((settings.duration + time) / 2))[1] - coverage
        )
    return dataclasses.replace(
        run, figures=run.figures | {"coverage_lost": None if math.isnan(lost) else lost}
    )


def _fly(
    trace: Trace,
    settings: Settings,
    messages: Sequence[Letter] | None,
    playback: bool,
    progress: Callable[[float], None] | None,
) -> tuple[Run, float]:
    """Also returns the coverage after the first hour."""
    area, count = settings.area or trace.area, len(trace.ids)
    timeline = Timeline.of(settings)
    times = timeline.times.tolist()
    fleet = (BatteryFleet if has_batteries(settings) else Fleet)(settings, area)
    discovery = Discovery(settings, area, count) if settings.search.enabled else None
    planning = Planning(settings, area, count)
    reports = Reports(trace, settings, timeline.times[timeline.epochs])
    service = Service(settings, count)
    mail = Mail(settings, count, fleet.ids, messages)
    recorder = Recorder(timeline.times, trace.ids, fleet, planning, discovery) if playback else None
    tell_contacts = settings.ferry.planner not in IGNORE_CONTACTS
    tracks = np.empty((len(times), len(fleet.ids), 2))
    airborne = np.empty(tracks.shape[:2], bool)
    states = []

    for step, (time, users) in enumerate(zip(times, walk(trace, timeline.times), strict=True)):
        until = times[min(step + 1, len(times) - 1)]
        mail.write(until, users)
        mail.move(time, users, fleet.aloft)
        tracks[step], airborne[step] = fleet.positions, fleet.airborne
        if tell_contacts:
            reports.note(time, mail.contacts())
        if step % timeline.steps_per_epoch == 0:
            for giver, taker in _direct(time, users, reports.next(), fleet, planning, discovery):
                mail.hand_over(giver, taker)
            if isinstance(fleet, BatteryFleet):
                states.append((fleet.charge.copy(), fleet.duties.astype(np.int8)))
        served = service.measure(users, fleet.positions[fleet.airborne], until - time)
        if recorder is not None:
            recorder.add(step, users, served)
        if until > time:
            fleet.fly(until - time)
        if progress is not None:
            progress(time)

    mail.catch_up()
    deliveries = mail.network.deliveries()
    more = fleet.figures() | (discovery.figures() if discovery else {})
    run = Run(
        trace=trace,
        settings=settings,
        figures=figures_of(service, fleet.distance, deliveries, more),
        timeline=timeline,
        tracks=tracks,
        airborne=airborne,
        batteries=Batteries(*map(np.array, zip(*states, strict=True))) if states else None,
        letters=mail.letters,
        deliveries=deliveries,
        playback=recorder.playback(mail, area, settings.coverage.range) if recorder else None,
    )
    return run, service.late_coverage


def _direct(
    time: float, users: Floats, report: Report, fleet: Fleet, planning: Planning, discovery: Discovery | None
) -> list[tuple[int, int]]:
    """Give the fleet one epoch's goals. Returns who is to hand its messages to whom."""
    posts = fleet.posts(time)
    if discovery is not None:
        report = discovery.sift(time, users, fleet.positions[fleet.airborne], report)
    if isinstance(fleet, BatteryFleet):
        report = report._replace(contacts=posts.relabel(report.contacts))
    goals = planning.goals(time, report, posts.positions, posts.ids)
    return fleet.head_for(discovery.steer(time, posts, goals, report) if discovery else goals)
