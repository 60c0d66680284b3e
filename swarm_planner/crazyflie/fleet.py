"""The fleet file: Crazyswarm2's crazyflies.yaml, read as it is."""

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from swarm_planner.crazyflie.address import RadioAddress, UdpAddress, parse_uri
from swarm_planner.errors import InputError
from swarm_planner.yamlfile import Document, KeyPath, read_yaml

_ROS_NAME = re.compile(r"[A-Za-z](_?[A-Za-z0-9])*")


@dataclass(frozen=True)
class Drone:
    name: str
    uri: str
    start: tuple[float, float, float]  # arena m
    parameters: dict[str, float] = field(default_factory=dict)  # firmware's, by `group.name`
    voltage_warning: float = 3.8  # V at rest
    voltage_critical: float = 3.7  # V at rest, under which it may not take off

    @property
    def address(self) -> RadioAddress | UdpAddress:
        return parse_uri(self.uri)

    @property
    def radio(self) -> str:
        """Drones with the same value must share a process."""
        address = self.address
        return f"radio_{address.dongle}" if isinstance(address, RadioAddress) else "udp"

    @property
    def is_virtual(self) -> bool:
        """Whether it is served on this computer. Anything else could be real."""
        address = self.address
        return isinstance(address, UdpAddress) and address.identity[0] == "127.0.0.1"


Fleet = tuple[Drone, ...]


def read_fleet(path: Path) -> Fleet:
    """The enabled drones, in the file's order. Keys that only Crazyswarm2 uses are passed over."""
    document = read_yaml(path)
    robots = _mapping(document, ("robots",))
    fleet = tuple(_drone(document, name) for name in robots if _is_enabled(document, name))
    if not fleet:
        raise InputError(f"{path} lists no enabled drone under `robots:`. See config/crazyflies.yaml.")
    first: dict[tuple[object, ...], Drone] = {}
    for drone in fleet:
        if (twin := first.setdefault(drone.address.identity, drone)) is not drone:
            raise InputError(
                f"{document.place(('robots', drone.name, 'uri'))}: {drone.name} has the uri of {twin.name},"
                f" {twin.uri}, or one that reaches the same drone. Give each drone its own address."
            )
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
    battery = _battery(document, ("robot_types", str(kind), "battery"))
    return Drone(name, _uri(document, keys), _start(document, keys), parameters, **battery)


def _is_enabled(document: Document, name: str) -> bool:
    value = _mapping(document, ("robots", name)).get("enabled", True)
    word = str(value).lower()
    if word not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
        place = document.place(("robots", name, "enabled"))
        raise InputError(f"{place}: enabled must be true or false, {_not(value)}.")
    return word in {"true", "yes", "on", "1"}


def _uri(document: Document, keys: KeyPath) -> str:
    written = _mapping(document, keys).get("uri")
    uri = "" if written is None else str(written).strip()
    try:
        return str(parse_uri(uri))
    except ValueError:
        found = f"the uri {uri!r:.60}" if uri else "no uri"
        raise InputError(
            f"{document.place((*keys, 'uri'))}: {keys[-1]} has {found}. Write it like"
            " radio://0/80/2M/E7E7E7E701 (channel 0 to 125) or udp://127.0.0.1:19850."
        ) from None


def _battery(document: Document, keys: KeyPath) -> dict[str, float]:
    written = _mapping(document, keys)
    levels: dict[str, float] = {
        key: written[key] for key in ("voltage_warning", "voltage_critical") if key in written
    }
    for key, volts in levels.items():
        if not (_is_number(volts) and 0 <= volts < 30):
            raise InputError(
                f"{document.place((*keys, key))}: {key} must be a number of volts, {_not(volts)}."
            )
    return levels


def _start(document: Document, keys: KeyPath) -> tuple[float, float, float]:
    start = _mapping(document, keys).get("initial_position")
    if not (isinstance(start, list) and len(start) == 3 and all(map(_is_number, start))):
        raise InputError(
            f"{document.place((*keys, 'initial_position'))}: {keys[-1]} needs"
            f" `initial_position: [x, y, z]` in metres, {_not(start)}."
        )
    return float(start[0]), float(start[1]), float(start[2])


def _parameters(document: Document, keys: KeyPath) -> dict[str, float]:
    parameters: dict[str, float] = {}
    for name, value in _mapping(document, keys).items():
        if value is None and keys[-1] == "firmware_params":
            continue  # a group whose members are all commented out
        if isinstance(value, str):
            with contextlib.suppress(ValueError):
                value = float(value)
        if isinstance(value, dict):
            inner = _parameters(document, (*keys, name))
            parameters |= {f"{name}.{key}": number for key, number in inner.items()}
        elif _is_number(value) or isinstance(value, bool):
            parameters[name] = value
        else:
            raise InputError(f"{document.place((*keys, name))}: {name} must be a number, {_not(value)}.")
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


def _not(value: Any) -> str:
    return "but there is nothing" if value is None else f"not {value!r:.60}"
