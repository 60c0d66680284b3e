"""Lines for the operator."""

import contextlib
import sys

from swarm_planner.errors import InputError, RunError


def say(line: str) -> None:
    """Print, unless the terminal has gone: that is no reason to stop landing drones."""
    with contextlib.suppress(OSError):
        encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def report_failure(error: InputError | RunError) -> int:
    """Print the error as one line, and return its exit status."""
    with contextlib.suppress(OSError):
        print(f"Error: {error}", file=sys.stderr, flush=True)
    return 2 if isinstance(error, InputError) else 1
