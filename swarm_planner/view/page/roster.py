"""Each drone's state, battery, link and checklist, as HTML."""

import math
from html import escape

from swarm_planner.view import palette
from swarm_planner.view.frame import Check, DroneReport, Frame
from swarm_planner.view.words import percent, shorten

_MARKS = {"pass": "✓", "warn": "!", "wait": "…", "fail": "✗"}
_TONES = {"offline": "fail", "lost": "fail", "cut": "fail", "grounded": "warn", "holding": "warn"}
_WEAK_LINK = 0.7


def drone_table(frame: Frame) -> str:
    charges = [math.nan] * len(frame.drones) if frame.charge is None else frame.charge.tolist()
    rows = (
        _row(index, *each)
        for index, each in enumerate(zip(frame.scene.names, frame.drones, charges, strict=True))
    )
    return f'<table id="drones"><tr><th>Drone<th>State<th>Battery<th>Link{"".join(rows)}</table>'


def checklist(frame: Frame) -> str:
    """A row for each check and a mark for each drone, then what is wrong."""
    drones = list(zip(frame.scene.names, frame.drones, strict=True))
    rows = []
    for name in dict.fromkeys(name for drone in frame.drones for name in drone.checks):
        checks = [(who, drone.checks.get(name)) for who, drone in drones]
        rows.append(f'<tr><td>{escape(name)}<td class="marks">{"".join(_mark(*each) for each in checks)}')
        troubled: dict[Check, list[str]] = {}
        for who, check in checks:
            if check and check.verdict != "pass":
                troubled.setdefault(check, []).append(who)
        rows += (_note(f"{', '.join(who)}: {check.text}", 2) for check, who in troubled.items())
    return f'<h3>Preflight checklist</h3><table id="checks">{"".join(rows)}</table>' if rows else ""


def _row(index: int, name: str, drone: DroneReport, charge: float) -> str:
    battery = "" if math.isnan(drone.voltage) else f"{drone.voltage:.2f} V"
    if not math.isnan(charge):
        battery = f'<meter low=".25" optimum="1" value="{charge:.2f}" title="{battery}"></meter>{charge:.0%}'
    tone = _TONES.get(drone.state, "")
    return (
        f'<tr><td><i style="background:{palette.drone_colour(index)}"></i>{escape(shorten(name, 14))}'
        f'<td class="state {tone}">{escape(drone.state.replace("_", " "))}<td>{battery or "-"}'
        f'<td class="{"fail" if drone.link < _WEAK_LINK else ""}">{percent(drone.link)}'
        + (_note(drone.reason, 4) if drone.reason and drone.state not in ("flying", "ready") else "")
    )


def _mark(who: str, check: Check | None) -> str:
    if check is None:
        return "<span>·</span>"
    verdict = check.verdict if check.verdict in _MARKS else "warn"
    return f'<span class="{verdict}" title="{escape(f"{who}: {check.text}")}">{_MARKS[verdict]}</span>'


def _note(text: str, columns: int) -> str:
    return f'<tr><td class="note" colspan="{columns}">{escape(shorten(text, 300))}'
