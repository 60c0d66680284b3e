"""The fleet file: Crazyswarm2's crazyflies.yaml, read as it is."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

import yaml

from swarm_planner.errors import InputError
from swarm_planner.yamlfile import Document, KeyPath, read_yaml

_ROS_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")
_RADIO_URI = re.compile(r"radio://\w+/(\d{1,3})/(250K|1M|2M)(/[0-9A-Fa-f]{1,10})?/?(\?[\w=&]+)?", re.ASCII)
_UDP_URI = re.compile(r"udp://[\w.-]+:(\d{1,5})", re.ASCII)


@dataclass(frozen=True)
class Drone:
    name: str
    uri: str
    start: tuple[float, float, float]  # arena m
    parameters: dict[str, float] = field(default_factory=dict)  # firmware's, by `group.name`

    @property
    def radio(self) -> str:
        """Drones with the same value must share a process."""
        uri = urlparse(self.uri)
        return f"radio_{uri.netloc.upper().lstrip('0') or 0}" if uri.scheme == "radio" else "udp"


Fleet = tuple[Drone, ...]


def read_fleet(path: Path) -> Fleet:
    """The enabled drones, in the file's order. Keys that only Crazyswarm2 uses are passed over."""
    document = read_yaml(path)
    robots = _mapping(document, ("robots",))
    fleet = tuple(_drone(document, name) for name in robots if _is_enabled(document, name))
    if not fleet:
        raise InputError(f"{path} lists no enabled drone under `robots:`. See config/crazyflies.yaml.")
    return fleet


def dump_fleet(fleet: Fleet) -> str:
    robots = {d.name: {"enabled": True, "uri": d.uri, "initial_position": list(d.start)} for d in fleet}
    return yaml.safe_dump({"fileversion": 3, "robots": robots}, sort_keys=False)


def _drone(document: Document, name: str) -> Drone:
    keys = ("robots", name)
    if not _ROS_NAME.fullmatch(name) or name == "all":
        raise InputError(
            f"{document.place(keys)}: {name!r} cannot name a drone in ROS."
            " Use letters, digits and single underscores, a letter first, and not `all`."
        )
    kind = _mapping(document, keys).get("type")
    kinds = _mapping(document, ("robot_types",))
    if kind is not None and kinds and str(kind) not in kinds:
        raise InputError(f"{document.place((*keys, 'type'))}: type {kind!r} is not under `robot_types:`.")
    parameters: dict[str, float] = {}
    for scope in (("all",), ("robot_types", str(kind)), keys):
        parameters |= _parameters(document, (*scope, "firmware_params"))
    return Drone(name, _uri(document, keys), _start(document, keys), parameters)


def _is_enabled(document: Document, name: str) -> bool:
    value = _mapping(document, ("robots", name)).get("enabled", True)
    word = str(value).lower()
    if word not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
        place = document.place(("robots", name, "enabled"))
        raise InputError(f"{place}: enabled is {value!r}. Write true or false.")
    return word in {"true", "yes", "on", "1"}


def _uri(document: Document, keys: KeyPath) -> str:
    uri = str(_mapping(document, keys).get("uri", "")).strip()
    radio, udp = _RADIO_URI.fullmatch(uri), _UDP_URI.fullmatch(uri)
    if not ((radio and int(radio[1]) <= 125) or (udp and 0 < int(udp[1]) < 2**16)):
        raise InputError(
            f"{document.place((*keys, 'uri'))}: {keys[-1]} has the uri {uri!r}. Write it like"
            " radio://0/80/2M/E7E7E7E701 (channel 0 to 125) or udp://127.0.0.1:19850."
        )
    return uri


def _start(document: Document, keys: KeyPath) -> tuple[float, float, float]:
    start = _mapping(document, keys).get("initial_position")
    if not (isinstance(start, list) and len(start) == 3 and all(map(_is_number, start))):
        raise InputError(
            f"{document.place((*keys, 'initial_position'))}: {keys[-1]} needs"
            f" `initial_position: [x, y, z]` in metres, not {start!r}."
        )
    return float(start[0]), float(start[1]), float(start[2])


def _parameters(document: Document, keys: KeyPath) -> dict[str, float]:
    parameters: dict[str, float] = {}
    for name, value in _mapping(document, keys).items():
        if isinstance(value, dict):
            inner = _parameters(document, (*keys, name))
            parameters |= {f"{name}.{key}": number for key, number in inner.items()}
        elif _is_number(value) or isinstance(value, bool):
            parameters[name] = value
        else:
            raise InputError(f"{document.place((*keys, name))}: {name} must be a number, not {value!r}.")
    return parameters


def _mapping(document: Document, keys: KeyPath) -> dict[str, Any]:
    """The mapping at `keys`; empty where the file has none."""
    value = document.data
    for depth in range(len(keys) + 1):
        if value is None:
            return {}
        if not isinstance(value, dict):
            raise InputError(
                f"{document.place(keys[:depth])}: expected `key: value` lines, not {value!r:.40}."
            )
        if depth < len(keys):
            value = value.get(keys[depth])
    return dict(value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e30
