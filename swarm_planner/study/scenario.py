"""The users of a run, and the duration and area that follow from them."""

from pathlib import Path

from swarm_planner.errors import InputError
from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.models import generate_trace
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings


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
