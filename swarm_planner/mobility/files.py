"""Traces from files."""

import re
from itertools import islice
from pathlib import Path

from swarm_planner.errors import InputError
from swarm_planner.mobility.formats.bonnmotion import read_bonnmotion
from swarm_planner.mobility.formats.gpx import read_gpx, read_gpx_folder
from swarm_planner.mobility.formats.ns2 import read_ns2
from swarm_planner.mobility.formats.one import read_one
from swarm_planner.mobility.formats.source import Source
from swarm_planner.mobility.formats.table import read_table
from swarm_planner.mobility.logs import trace_of_log
from swarm_planner.mobility.settings import TraceSettings
from swarm_planner.mobility.trace import Trace

_ENDING = re.compile(
    r"(?<=.)(\.(movements|ns_movements|one|gpx|csv|tsv|txt|tcl|ns2?|dat))?(\.gz)?$", re.IGNORECASE
)
_NUMBERS = re.compile(r"([-+\u2212]?\d[-+.,\deE]*\s+){2}\S")
_MOVEMENTS = {".params": ".movements", ".ns_params": ".ns_movements"}


def read_trace(path: Path, settings: TraceSettings | None = None) -> Trace:
    """A BonnMotion, ONE, ns-2, GPX or CSV file, or a folder of GPX files. Raises InputError."""
    settings = settings or TraceSettings()
    path = _locate(Path(path))
    if path.is_dir():
        return trace_of_log(read_gpx_folder(path, settings), path.resolve().name, settings)
    source, name = Source.read(path), _ENDING.sub("", path.name)
    if next(source.statements(), None) is None:
        raise InputError(f"{path} is empty.")
    match settings.format or _format_of(source):
        case "bonnmotion":
            return read_bonnmotion(source, name, settings)
        case "one":
            return read_one(source, name, settings)
        case "ns2":
            return read_ns2(source, name, settings)
        case "gpx":
            return trace_of_log(read_gpx(source, name, settings), name, settings)
        case _:
            return trace_of_log(read_table(source, settings), name, settings)


def _locate(path: Path) -> Path:
    """BonnMotion's users name a scenario by its .params file, or with no ending."""
    if path.suffix in _MOVEMENTS:
        movements = path.with_suffix(_MOVEMENTS[path.suffix])
    else:
        movements = Path(f"{path}.movements")
    try:
        if path.suffix not in _MOVEMENTS and path.exists():
            return path
        found = [option for option in (Path(f"{movements}.gz"), movements) if option.exists()]
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if not found and path.exists():
        raise InputError(f"{path} holds only parameters, and there is no {movements.name} or .gz beside it.")
    return found[0] if found else path


def _format_of(source: Source) -> str:
    lines = [text[:10_000] for _, text in islice(source.statements(), 50)]
    ending = source.path.name.lower().removesuffix(".gz").rpartition(".")[2]
    if re.match(r"<[?!\w]", lines[0]) and (ending != "csv" or lines[0].startswith("<?xml")):
        return "gpx"
    if any(re.match(r"\$(node_?\(|ns_?\s|god_)", line) for line in lines):
        return "ns2"
    if ending in ("movements", "one"):
        return "one" if ending == "one" else "bonnmotion"
    if ending in ("csv", "tsv") or not _NUMBERS.match(lines[0]):
        return "csv"
    widths = [len(line.split()) for line in lines]
    is_3d = re.match(r"\s*#\s*3D", source.text, re.IGNORECASE)
    return "one" if not is_3d and widths[0] in (6, 8) and widths[1:2] in ([4], [5]) else "bonnmotion"
