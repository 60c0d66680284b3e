"""Load a user's own planner, and say where it went wrong if it does."""

import importlib
import importlib.util
import sys
import traceback
import zlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from swarm_planner.errors import InputError

_PACKAGE = Path(__file__).parents[1]


def load_class(name: str) -> Callable[..., Any]:
    """The class that `module:Class` or `file.py:Class` names."""
    home, _, attribute = name.rpartition(":")
    try:
        module = _run_file(Path(home).expanduser()) if home.endswith(".py") else importlib.import_module(home)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{home}.".startswith(f"{error.name}."):
            raise InputError(
                f"Python finds no module {home!r} for the planner {name}. "
                f"Install it, or name its file, as in {home.replace('.', '/')}.py:{attribute}."
            ) from None
        raise InputError(f"The planner {name} cannot be imported: {describe(error, home)}.") from error
    found = getattr(module, attribute, None)
    if not callable(found):
        planners = [key for key, value in vars(module).items() if _is_planner_of(module, value)]
        hint = f" Its planners are {', '.join(planners)}." if planners else ""
        raise InputError(f"{home} has no class {attribute!r}.{hint}")
    return found


def describe(error: BaseException, home: str) -> str:
    """The error on one line, with the last line of the planner's own file or module that led to it."""
    text = f"{type(error).__name__}: {' '.join(str(error).split())}".rstrip(":. ")
    if home.endswith(".py"):
        file = str(Path(home).expanduser().resolve())
    else:
        file = getattr(sys.modules.get(home), "__file__", None) or ""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == file] or [
        frame for frame in frames if "importlib" not in frame.filename and not _is_ours(frame.filename)
    ]
    return f"{text} ({own[-1].filename}, line {own[-1].lineno})" if own else text


def _is_ours(file: str) -> bool:
    return Path(file).is_relative_to(_PACKAGE)


def _is_planner_of(module: ModuleType, value: object) -> bool:
    return isinstance(value, type) and value.__module__ == module.__name__ and hasattr(value, "plan")


def _run_file(path: Path) -> ModuleType:
    if not path.is_file():
        raise InputError(f"There is no planner file {path.absolute()}.")
    path = path.resolve()
    # A name of its own, so that a file called random.py hides nothing.
    name = f"_swarm_planner_{zlib.crc32(bytes(path)):08x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise InputError(f"Python cannot import {path}.")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # it may import its neighbours, as a script can
    spec.loader.exec_module(module)
    return module
