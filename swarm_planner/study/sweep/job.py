"""One run to be made, and the key under which its figures are kept."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from swarm_planner.configure import flatten
from swarm_planner.errors import InputError, RunError
from swarm_planner.mobility.trace import Trace
from swarm_planner.settings import Settings
from swarm_planner.study.scenario import fit_settings, load_scenario
from swarm_planner.study.simulation import simulate
from swarm_planner.study.sweep.digests import code_digest, planner_digest, trace_digest
from swarm_planner.study.sweep.relevance import bears_on

Figures = dict[str, float | None]  # as in a run's summary.json


@dataclass(frozen=True, eq=False)
class Job:
    settings: Settings
    trace: Trace | None = None  # made from `settings.mobility` and the seed if there is none
    label: str = ""  # names the run in an error

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """All that the figures depend on."""
        trace, planner = self.trace, self.settings.ferry.planner
        settings = fit_settings(trace, self.settings) if trace else self.settings
        unread = ("trace.", "mobility.") if trace else ("trace.",)
        return {
            "code": code_digest(),
            "planner_code": planner_digest(planner),
            "trace": trace and trace_digest(trace),
            "settings": {
                key: value
                for key, value in flatten(settings).items()
                if bears_on(key, planner) and not key.startswith(unread)
            },
        }

    @cached_property
    def key(self) -> str:
        """The same for jobs that must give the same figures."""
        return hashlib.sha256(json.dumps(self.inputs, sort_keys=True).encode()).hexdigest()[:32]


class Failure(NamedTuple):
    """Why a run gave no figures. Unlike an exception of a user's planner, it can always be pickled."""

    cause: str
    bad_input: bool = False


Outcome = Figures | Failure


def run_job(job: Job) -> Outcome:
    try:
        trace, settings = (job.trace, job.settings) if job.trace else load_scenario(None, job.settings)
        return simulate(trace, settings, playback=False).figures
    except (InputError, RunError) as error:
        return Failure(str(error), isinstance(error, InputError))
    except Exception as error:  # one run must not end the others
        return Failure(f"{type(error).__name__}: {error}")
