"""The files of a run's folder."""

import csv
import io
import itertools
import json
import math
import time
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from swarm_planner.errors import InputError

FORMAT = 1
TRACK_COLUMNS = ("t", "uav", "x", "y")
BATTERY_COLUMNS = ("t", "uav", "charge", "duty")
FLIGHT_COLUMNS = ("t", "drone", "x", "y", "z", "state")
DELIVERY_COLUMNS = ("id", "source", "destination", "created", "delivered")


def new_run_folder(out: Path | None, kind: str) -> Path:
    """Make `out`, or a dated folder under runs/. An earlier run is never written over."""
    dated = f"runs/{kind}-{time.strftime('%Y%m%d-%H%M%S')}"
    spares = (Path(f"{dated}-{number}") for number in itertools.count(2))
    folder = out or next(path for path in itertools.chain([Path(dated)], spares) if not path.exists())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in (
            "summary.json",
            "tracks.csv",
            "deliveries.csv",
            "batteries.csv",
            "flight.csv",
            "playback.npz",
            "recording",
        ):
            if (folder / name).exists():
                raise InputError(f"{folder} already holds a run. Choose another --out, or remove it.")
        (folder / ".probe").touch()
        (folder / ".probe").unlink()
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}. Choose another --out.") from None
    return folder


def write_whole(path: Path, text: str) -> None:
    """Replace the file in one step, so that a reader or a kill never meets half of it."""
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(text, encoding="utf-8", errors="backslashreplace")  # a file's name need not be UTF-8
    draft.replace(path)


def write_summary(folder: Path, summary: Mapping[str, Any]) -> None:
    """A figure that is NaN, such as the delay where nothing arrived, is written as null."""
    whole = _without_nan({"format": FORMAT, **summary})
    write_whole(folder / "summary.json", json.dumps(whole, indent=2, ensure_ascii=False) + "\n")


def write_table(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_whole(path, _as_csv(itertools.chain([columns], rows)))


def append_rows(path: Path, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("a", encoding="utf-8") as file:
        file.write(_as_csv(itertools.chain([] if file.tell() else [columns], rows)))


def _as_csv(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else round(float(value), 4)
    # A spreadsheet would run such text as a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value


def _without_nan(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _without_nan(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
