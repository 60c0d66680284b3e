"""How this package's loops are compiled."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import intrinsic

# Compiled code here allocates nothing, so it can do without Numba's reference counts. Counting every
# array of a named tuple on every call would cost more than the work itself.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only compiled code may call. It is cached as part of its caller."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return njit(forceinline=True, **options)(function)


def entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile and cache a function that Python calls."""
    # Numba checks its cache against this function's file alone, and would miss a change to a callee.
    function.__qualname__ += f"_{_SOURCES:08x}"
    return njit(cache=True, nogil=True, **_OPTIONS)(function)


def instruction(definition: Callable[..., Any]) -> Callable[..., int]:
    """Make one LLVM instruction callable from compiled code."""
    return intrinsic(definition)
