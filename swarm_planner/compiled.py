"""How hot loops are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import njit
from numba.extending import is_jitted

# These loops allocate nothing, so they can do without Numba's reference counts. The two fast-math flags
# let a minimum use vector instructions. Neither changes any rounding, so every CPU gets the same result.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": {"nnan", "nsz"},
}


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that only compiled code may call. It is cached as part of its caller."""
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}
    return njit(forceinline=True, **options)(function)


def entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile and cache a function that Python calls."""
    # Numba checks its cache against this function's file alone, and would miss a change to a callee.
    function.__qualname__ += f"_{_checksum(function):08x}"
    return njit(cache=True, nogil=True, **_OPTIONS)(function)


def allocating_entry(function: Callable[..., Any]) -> Callable[..., Any]:
    """An `entry` that may make arrays."""
    function.__qualname__ += f"_{_checksum(function):08x}"
    options: dict[str, Any] = _OPTIONS | {"_nrt": True}
    return njit(cache=True, nogil=True, **options)(function)


def _checksum(function: Callable[..., Any]) -> int:
    """Of this file, the function's, and those of the compiled functions that it can reach."""
    paths, waiting = {__file__}, [function]
    while waiting:
        caller = waiting.pop()
        if caller.__code__.co_filename not in paths:
            paths.add(caller.__code__.co_filename)
            waiting += [value.py_func for value in caller.__globals__.values() if is_jitted(value)]
    return zlib.crc32(b"".join(Path(path).read_bytes() for path in sorted(paths)))
