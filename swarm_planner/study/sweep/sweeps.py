"""Sweeps as users write them, and the variants that they stand for."""

import itertools
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from swarm_planner.configure import Assignment, flatten, known_keys, resolve
from swarm_planner.errors import InputError
from swarm_planner.ferry.registry import PLANNERS
from swarm_planner.settings import Settings
from swarm_planner.study.sweep.relevance import bears_on
from swarm_planner.yamlfile import parse_yaml

PLANNER = "ferry.planner"
MAX_VARIANTS = 10_000


@dataclass(frozen=True, eq=False)
class Variant:
    """A planner and its values of a sweep's settings, less those that the planner ignores."""

    planner: str
    keys: tuple[str, ...]
    settings: Settings

    @cached_property
    def values(self) -> dict[str, Any]:
        return self.values_of(self.keys)

    def values_of(self, keys: Sequence[str]) -> dict[str, Any]:
        """By dotted key, as JSON values."""
        flat = flatten(self.settings)
        if "duration" not in self.settings.model_fields_set:
            del flat["duration"]  # it may follow the trace
        return {key: flat[key] for key in keys if key in flat and bears_on(key, self.planner)}

    @property
    def label(self) -> str:
        return ", ".join([self.planner, *(f"{key}={spell(value)}" for key, value in self.values.items())])


@dataclass(frozen=True, eq=False)
class Sweep:
    title: str
    keys: tuple[str, ...]  # the settings that it gives, but for the planner
    variants: list[Variant]

    @cached_property
    def varied(self) -> list[str]:
        """The keys that take more than one value."""
        return [
            key
            for key in self.keys
            if len({spell(each.values[key]) for each in self.variants if key in each.values}) > 1
        ]

    def baseline(self, variant: Variant) -> Variant | None:
        """The first planner at the same values. That planner's own variants take the very first."""
        first = self.variants[0]
        if variant.planner == first.planner:
            return None if variant is first else first
        return next(
            each
            for each in self.variants
            if all(variant.values.get(key, value) == value for key, value in each.values.items())
        )


def spell(value: Any) -> str:
    """A setting's value as a user would type it."""
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    return value if isinstance(value, str) else json.dumps(value).removesuffix(".0")


def parse_sweep(texts: Sequence[str]) -> dict[str, list[Any]]:
    """The values of each `key=a,b,c`."""
    axes: dict[str, list[Any]] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not key or not values:
            raise InputError(f"--sweep {text}: write it as key=values, such as fleet.size=4,8,16.")
        if key in axes:
            raise InputError(f"--sweep {key} is given twice. List its values once, with commas between.")
        listed = parse_yaml(f"[{values}]", f"--sweep {key}").data
        is_bracketed = len(listed) == 1 and isinstance(listed[0], list)
        axes[key] = listed[0] if is_bracketed else listed
    return axes


def list_sweeps(settings: Settings) -> list[Sweep]:
    """Those of `study.sweeps`, or else one of the planners alone."""
    written = settings.study.sweeps or {"Planners": {}}
    return [_expand(title, dict(_axes(axes or {})), settings) for title, axes in written.items()]


def vary(settings: Settings, changes: Mapping[str, Any], place: str) -> Settings:
    """A validated copy in which what was unset stays so: an unset duration follows the trace."""
    kept = _leaves(settings.model_dump(mode="json", exclude_unset=True))
    return resolve(
        [
            *(Assignment(key, value, "") for key, value in kept),
            *(Assignment(key, value, place) for key, value in changes.items()),
        ]
    )


def _leaves(tree: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        if isinstance(value, dict) and above + name not in known_keys():
            yield from _leaves(value, f"{above}{name}.")
        else:
            yield above + name, value


def _axes(tree: Mapping[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    return ((key, value if isinstance(value, list) else [value]) for key, value in _leaves(tree))


def _expand(title: str, axes: dict[str, list[Any]], settings: Settings) -> Sweep:
    place = f"The sweep {title!r}"
    named = [settings.ferry.planner] if "planner" in settings.ferry.model_fields_set else list(PLANNERS)
    axes = {PLANNER: list(settings.study.planners or named)} | axes
    for key, values in axes.items():
        if not values:
            raise InputError(f"{place} gives no values for {key}.")
        if key == "seed":
            raise InputError(f"{place}: every variant runs on the same seeds. Set study.seeds for more.")
        if key in known_keys() and not bears_on(key):
            raise InputError(f"{place}: {key} has no effect on an offline run.")
    if (count := math.prod(map(len, axes.values()))) > MAX_VARIANTS:
        raise InputError(f"{place} has {count:,} variants, and the limit is {MAX_VARIANTS:,}.")
    keys, variants = tuple(axes)[1:], dict[str, Variant]()
    for choice in itertools.product(*axes.values()):
        changed = vary(settings, dict(zip(axes, choice, strict=True)), place)
        variant = Variant(changed.ferry.planner, keys, changed)
        variants.setdefault(variant.label, variant)
    for key in keys:
        if not any(key in variant.values for variant in variants.values()):
            raise InputError(f"{place}: {key} has no effect on {' or '.join(axes[PLANNER])}.")
    return Sweep(title, keys, list(variants.values()))
