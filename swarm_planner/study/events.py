"""Messages from an event file of the ONE: lines of `time C id from to size`."""

import re
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from swarm_planner.dtn.settings import MAX_BYTES
from swarm_planner.errors import InputError
from swarm_planner.settings import Settings
from swarm_planner.study.mail import Letter
from swarm_planner.textfile import read_text

MAX_FILE_BYTES = 200_000_000
_FORM = "Write a message as `time C id from to size`, such as `60 C M1 0 5 25k`"
_OTHER_ACTIONS = ("CONN", "S", "DE", "A", "DR", "R")
_UNITS = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9, "kiB": 2**10, "MiB": 2**20, "GiB": 2**30}
_TIME = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")
_SIZE = re.compile(rf"(\d{{1,20}}(?:\.\d{{1,20}})?)({'|'.join(_UNITS)})")
_HOST = re.compile(r"(?:[^\W\d]\D*)?(\d{1,9})")


class Script(NamedTuple):
    letters: list[Letter]  # those created before the run ends
    notes: list[str]  # what was left out or assumed, as sentences for the user


class _Event(NamedTuple):
    line: int
    time: float
    name: str
    hosts: tuple[str, str]
    size: int


def read_messages(path: Path, user_ids: tuple[str, ...], settings: Settings) -> Script:
    """The file's messages between these users, for a run with these fitted `settings`."""
    ignored: Counter[str] = Counter()
    events = list(_read_events(path, settings, ignored))
    if not events:
        raise InputError(f"{path} creates no message. {_FORM}.")
    rows, notes = _find_hosts(path, events, user_ids)
    letters, lines = [], dict[str, int]()
    for line, time, name, (source, destination), size in events:
        if lines.setdefault(name, line) != line:
            raise InputError(f"{path}, line {line}: the message {name!r} is already on line {lines[name]}.")
        if rows[source] == rows[destination]:
            raise InputError(f"{path}, line {line}: the message {name!r} goes from a user to the same user.")
        if time < settings.duration:
            letters.append(Letter(name, time, rows[source], rows[destination], size))
    if not letters:
        raise InputError(
            f"{path}: the first message is at {min(event.time for event in events):.10g} s, but the run ends "
            f"at {settings.duration:g} s. Count seconds from the start of the trace, or raise duration."
        )
    ignored["messages after the run's end"] = len(events) - len(letters)
    if +ignored:
        notes.append(f"Left out of {path.name}: {', '.join(f'{k} ({n})' for k, n in (+ignored).items())}.")
    return Script(letters, notes)


def _read_events(path: Path, settings: Settings, ignored: Counter[str]) -> Iterator[_Event]:
    largest = settings.dtn.buffer if settings.dtn.link == "limited" else MAX_BYTES
    for line, text in enumerate(read_text(path, max_bytes=MAX_FILE_BYTES).split("\n"), 1):
        words = text.split()
        if not words or words[0].startswith("#"):
            continue
        action, place = "".join(words[1:2]).upper(), f"{path}, line {line}"
        if action in _OTHER_ACTIONS:
            ignored[f"{action} events"] += 1
            continue
        if action != "C" or len(words) not in (6, 7):
            raise InputError(f"{place}: {text.strip()[:60]!r} is no event of the ONE. {_FORM}.")
        if not _TIME.fullmatch(words[0]):
            raise InputError(
                f"{place}: {words[0]!r} is no time. Give seconds from 0, with a decimal point and no commas."
            )
        size = _size(words[5], place)
        if not 0 < size <= largest:
            raise InputError(f"{place}: {size} bytes cannot be carried. Use 1 to {largest} (dtn.buffer).")
        if len(words) == 7:
            ignored["requests for a response"] += _size(words[6], place) > 0
        yield _Event(line, float(words[0]), words[2], (words[3], words[4]), size)


def _size(word: str, place: str) -> int:
    match = _SIZE.fullmatch(word)
    # 25.000 is 25 bytes to some and 25,000 to others.
    if match and (match[2] or re.fullmatch(r"\d+(\.00?)?", word)):
        return round(Fraction(match[1]) * _UNITS[match[2]])
    raise InputError(f"{place}: {word!r} is no size. Give whole bytes, as in 25000, 25k, 1M or 64kiB.")


def _find_hosts(
    path: Path, events: list[_Event], user_ids: tuple[str, ...]
) -> tuple[dict[str, int], list[str]]:
    """Each host's row in the trace. Hosts are ids if all of them are, or else rows, as in the ONE."""
    lines = {host: event.line for event in reversed(events) for host in event.hosts}
    by_id = {name: row for row, name in enumerate(user_ids) if name in lines}
    numbers = {host: int(match[1]) for host in lines if (match := _HOST.fullmatch(host))}
    by_row = {host: row for host, row in numbers.items() if row < len(user_ids)}
    if len(by_id) == len(lines):
        in_doubt = len(by_row) == len(lines) and by_row != by_id
        return by_id, [f"The hosts in {path.name} were read as users' ids, not as rows from 0."] * in_doubt
    if len(by_row) == len(lines):
        in_doubt = any(by_row[host] != row for host, row in by_id.items())
        return by_row, [f"The hosts in {path.name} were read as rows from 0, not as users' ids."] * in_doubt
    known = max(by_id, by_row, key=len)
    host = min(lines.keys() - known.keys(), key=lambda host: (lines[host], host))
    raise InputError(
        f"{path}, line {lines[host]}: there is no user {host!r}. Name all hosts by their ids, "
        f"such as {user_ids[0]!r}, or all by their rows in the trace, 0 to {len(user_ids) - 1}."
    )
