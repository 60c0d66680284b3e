"""The closed loop: users move, the planner is told, UAVs fly, messages spread."""

from collections.abc import Callable, Sequence

import numpy as np

from swarm_planner.ferry.registry import IGNORE_CONTACTS
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.fleet import Fleet
from swarm_planner.study.mail import Letter, Mail
from swarm_planner.study.planning import Planning
from swarm_planner.study.recorder import Recorder
from swarm_planner.study.reports import Reports
from swarm_planner.study.run import Run, figures_of
from swarm_planner.study.scenario import fit_settings
from swarm_planner.study.service import Service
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
    area, count = settings.area or trace.area, len(trace.ids)
    timeline = Timeline.of(settings)
    times = timeline.times.tolist()
    fleet = Fleet(settings, area)
    planning = Planning(settings, area, count)
    reports = Reports(trace, settings, timeline.times[timeline.epochs])
    service = Service(settings, count)
    mail = Mail(settings, count, fleet.ids, messages)
    recorder = Recorder(timeline.times, trace.ids, fleet, planning) if playback else None
    tell_contacts = settings.ferry.planner not in IGNORE_CONTACTS
    tracks = np.empty((len(times), len(fleet.ids), 2))

    for step, (time, users) in enumerate(zip(times, walk(trace, timeline.times), strict=True)):
        until = times[min(step + 1, len(times) - 1)]
        mail.write(until, users)
        mail.move(time, users, fleet.positions)
        if tell_contacts:
            reports.note(time, mail.contacts())
        if step % timeline.steps_per_epoch == 0:
            fleet.head_for(planning.goals(time, reports.next(), fleet.positions, fleet.ids))
        served = service.measure(users, fleet.positions, until - time)
        if recorder is not None:
            recorder.add(step, users, served)
        tracks[step] = fleet.positions
        if until > time:
            fleet.fly(until - time)
        if progress is not None:
            progress(time)

    mail.catch_up()
    deliveries = mail.network.deliveries()
    return Run(
        trace=trace,
        settings=settings,
        figures=figures_of(service, fleet.distance, deliveries),
        timeline=timeline,
        tracks=tracks,
        letters=mail.letters,
        deliveries=deliveries,
        playback=recorder.playback(mail, area, settings.coverage.range) if recorder else None,
    )
