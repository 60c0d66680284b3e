"""CPU time, and the lines in which the planning benchmarks report it."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


def timed(work: Callable[..., Result], *arguments: Any, **options: Any) -> tuple[float, Result]:
    """The CPU seconds of one call, and what it returned."""
    began = time.process_time()
    result = work(*arguments, **options)
    return time.process_time() - began, result


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:,.{2 if seconds < 0.01 else 1 if seconds < 0.1 else 0}f} ms"


def verdict(met: bool, target: str) -> str:
    return f"{'met' if met else 'MISSED'}: {target}"
