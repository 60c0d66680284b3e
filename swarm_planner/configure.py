"""Settings from YAML files, `--set` and ROS parameters, with errors that name their source."""

import contextlib
import difflib
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from swarm_planner.errors import InputError, RunError
from swarm_planner.resources import config_file
from swarm_planner.settings import Settings
from swarm_planner.yamlfile import KeyPath, parse_yaml, read_yaml


@dataclass(frozen=True)
class Assignment:
    key: str  # dotted
    value: Any
    place: str  # where it was written


def load_settings(files: Iterable[Path | None] = (), overrides: Iterable[str] = ()) -> Settings:
    """The defaults, then each file, then each `key=value`."""
    from_files = [each for file in files if file is not None for each in read_assignments(file)]
    return resolve([*from_files, *map(parse_assignment, overrides)])


def change(settings: Settings, changes: Mapping[str, Any], place: str = "") -> Settings:
    """A validated copy of `settings` with new values for some dotted keys."""
    kept = [Assignment(key, value, "") for key, value in flatten(settings).items()]
    return resolve([*kept, *(Assignment(key, value, place) for key, value in changes.items())])


def resolve(assignments: Iterable[Assignment]) -> Settings:
    latest = {assignment.key: assignment for assignment in assignments}
    tree: dict[str, Any] = {}
    for assignment in latest.values():
        _require_known(assignment)
        *sections, name = assignment.key.split(".")
        branch = tree
        for section in sections:
            branch = branch.setdefault(section, {})
        branch[name] = assignment.value
    try:
        return Settings.model_validate(tree)
    except ValidationError as error:
        raise InputError(_explain(error, latest)) from None


def read_assignments(path: Path) -> list[Assignment]:
    _point_to_shipped(path)
    document = read_yaml(path)
    if not isinstance(document.data, dict | None):
        raise InputError(f"{path}: settings are written as `key: value`, one to a line.")
    assignments: dict[str, Assignment] = {}
    for keys, value in _leaves(document.data or {}, ()):
        key, place = ".".join(keys), document.place(keys)
        if key in assignments:
            raise InputError(f"{place}: {key} is already set at {assignments[key].place}.")
        assignments[key] = Assignment(key, _value_for(key, value, path.parent), place)
    return list(assignments.values())


def parse_assignment(text: str) -> Assignment:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise InputError(f"--set {text}: write it as key=value, such as ferry.planner=tsp.")
    parsed = value if value and _is_path(key) else parse_yaml(value, f"--set {key}").data
    return Assignment(key, _value_for(key, parsed, Path()), "--set")


def flatten(settings: Settings) -> dict[str, Any]:
    """Every setting by its dotted key, as JSON values."""
    return {".".join(keys): value for keys, value in _leaves(settings.model_dump(mode="json"), ())}


def dump_settings(settings: Settings) -> str:
    """YAML that `load_settings` reads back to the same settings."""
    return yaml.safe_dump(settings.model_dump(mode="json"), sort_keys=False, allow_unicode=True)


@cache
def known_keys(model: type[BaseModel] = Settings) -> dict[str, FieldInfo]:
    keys: dict[str, FieldInfo] = {}
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            keys |= {f"{name}.{key}": inner for key, inner in known_keys(field.annotation).items()}
        else:
            keys[name] = field
    return keys


def _point_to_shipped(path: Path) -> None:
    """The manual names files in config/, which is there only for those who work in the checkout."""
    if path.parent != Path("config") or os.path.lexists(path):
        return
    with contextlib.suppress(RunError, OSError):
        shipped = config_file(path.name)
        raise InputError(f"There is no {path} here. The one that comes with swarm_planner is {shipped}")


def _is_section(key: str) -> bool:
    return any(known.startswith(f"{key}.") for known in known_keys())


def _is_path(key: str) -> bool:
    field = known_keys().get(key)
    return field is not None and Path in (field.annotation, *get_args(field.annotation))


def _value_for(key: str, value: Any, folder: Path) -> Any:
    # A path must still lead to its file when another process reads it from another folder.
    if _is_path(key) and isinstance(value, str):
        return str((folder / Path(value).expanduser()).resolve())
    return value


def _leaves(tree: Mapping[str, Any], above: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    for name, value in tree.items():
        keys = (*above, name)
        key = ".".join(keys)
        if isinstance(value, dict) and key not in known_keys():
            yield from _leaves(value, keys)
        elif value is not None or not _is_section(key):
            yield keys, value


def _require_known(assignment: Assignment) -> None:
    key = assignment.key
    if key in known_keys():
        return
    if _is_section(key):
        example = next(known for known in known_keys() if known.startswith(f"{key}."))
        raise InputError(f"{assignment.place}: {key} is a group of settings. Set one, such as {example}.")
    same_name = [known for known in known_keys() if known.endswith("." + key.lower())]
    nearest = same_name or difflib.get_close_matches(key.lower(), known_keys(), n=1, cutoff=0)
    raise InputError(f"{assignment.place}: there is no setting {key!r}. Did you mean {' or '.join(nearest)}?")


def _explain(error: ValidationError, assignments: Mapping[str, Assignment]) -> str:
    first = error.errors()[0]
    cause = first["msg"].removeprefix("Value error, ").removeprefix("Input ").rstrip(".")
    location = ".".join(map(str, first["loc"]))
    for key, assignment in assignments.items():
        if f"{location}.".startswith(f"{key}."):
            if first["type"].endswith("_parsing") and "," in str(first["input"]):
                cause = "write numbers with a decimal point and no commas"
            return f"{assignment.place}: {location} = {first['input']!r}: {cause}.".removeprefix(": ")
    return f"{location or 'Settings'}: {cause}."
