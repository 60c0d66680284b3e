"""The users of a run, and the duration and area that follow from them."""

from pathlib import Path

from swarm_planner.errors import InputError
from swarm_planner.ferry.registry import ROTATING, count_fleets
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.models import generate_trace
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.battery_fleet import endurance_notes


def load_scenario(path: Path | None, settings: Settings) -> tuple[Trace, Settings]:
    """The trace in a file, or else one from `settings.mobility`, and the settings fitted to it."""
    if path is None:
        trace = generate_trace(
            settings.mobility, duration=settings.duration, area=settings.area, seed=settings.seed
        )
    else:
        trace = read_trace(path, settings.trace)
    return trace, fit_settings(trace, settings)


def fit_settings(trace: Trace, settings: Settings) -> Settings:
    """Take the duration and the area from the trace, unless they have been set."""
    duration = settings.duration if "duration" in settings.model_fields_set else float(trace.duration)
    if duration <= 0:
        raise InputError(f"The trace {trace.name} covers no time. Set duration.")
    return settings.model_copy(update={"duration": duration, "area": settings.area or trace.area})


def scenario_notes(trace: Trace, settings: Settings) -> list[str]:
    """What the user should know before trusting a run with these fitted `settings`."""
    notes, area = list(trace.notes), settings.area or trace.area
    if settings.duration > trace.duration:
        fate = "stay where they are" if trace.stay else "are absent"
        notes.append(f"The trace ends at {trace.duration:g} s. After that its users {fate}.")
    if (area.low > trace.area.high).any() or (area.high < trace.area.low).any():
        bounds = ", ".join(f"{bound:.0f}" for bound in trace.area)
        notes.append(f"The UAVs keep to `area`, which does not touch the users' own, [{bounds}].")
    if settings.ferry.alternate and count_fleets(settings.ferry) == 1:
        notes.append(f"ferry.alternate has no effect, as it applies only to {' and '.join(ROTATING)}.")
    elif settings.ferry.alternate and settings.coverage.capacity_ratio < 2:
        notes.append("Half of the fleet can serve everyone only with a coverage.capacity_ratio of 2 or more.")
    for name, section in (("energy", settings.energy), ("search", settings.search)):
        if not section.enabled and section != type(section)():
            notes.append(f"The settings under `{name}` have no effect without {name}.enabled=true.")
    return notes + endurance_notes(trace, settings)
