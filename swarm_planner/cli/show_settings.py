"""`swarm-planner settings`."""

import json

from swarm_planner.cli.options import Config, Overrides
from swarm_planner.console import say


def show_settings(config: Config = None, overrides: Overrides = None) -> None:
    """Print every setting with its value and meaning, as a file that --config reads."""
    from swarm_planner.configure import flatten, known_keys, load_settings

    lines = {
        f"{key}: {json.dumps(value, ensure_ascii=False)}": known_keys()[key].description
        for key, value in flatten(load_settings([config], overrides or [])).items()
    }
    say("# In a file for --config, keep only the lines that you change. The others would overrule")
    say("# a trace's duration, the demo's own settings, and the choices of `compare` and `size`.")
    say("\n".join(f"{line:38}  # {meaning}" for line, meaning in lines.items()))
