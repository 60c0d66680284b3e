"""A finished run as a scenario of the ONE (akeranen/the-one): the same movement, messages and radio."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.dtn.contacts import UP, ContactFinder
from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.study.run import Run
from swarm_planner.study.timeline import walk

_ROUTERS = {
    "epidemic": "EpidemicRouter",
    "prophet": "ProphetRouter",
    "spray-and-wait": "SprayAndWaitRouter",
    "direct": "DirectDeliveryRouter",
}
_LARGEST_INT = 2**31 - 1  # Java's
_USUAL_TICK = 0.1  # s


def export_scenario(folder: Path, run: Run) -> list[str]:
    """Write `settings.txt` and the files that it names. Returns what the ONE will do differently."""
    folder.mkdir(exist_ok=True)
    low, high, ragged = _survey(run)
    _write_movement(folder / "movement.one", run, low, high)
    with (folder / "messages.txt").open("w", encoding="utf-8") as file:
        for name, time, source, destination, size in run.letters:
            file.write(f"{time:.4f} C {name} host{source} host{destination} {size}\n")
    if ragged:
        _write_contacts(folder / "contacts.txt", run)
    values = _scenario(folder.resolve(), run, high - low, ragged) | _radio(run.settings.dtn)
    users = len(run.trace.ids)
    heading = f"# The first {users} hosts are users, and any others are UAVs. Run: ./one.sh -b 1 THIS_FILE\n"
    lines = (f"{key} = {_escaped(str(value))}\n" for key, value in values.items())
    (folder / "settings.txt").write_text(heading + "".join(lines), encoding="ascii")
    reliefs = ["In the ONE a relieved UAV passes on its messages only as any node does."]
    return _differences(run.settings.dtn) + (reliefs if run.batteries else [])


def _nodes(run: Run) -> Iterator[Floats]:
    """The (M + N, 2) users and UAVs at each time of the run."""
    for users, uavs, up in zip(walk(run.trace, run.timeline.times), run.tracks, run.airborne, strict=True):
        yield np.concatenate((users, np.where(up[:, None], uavs, np.nan)))


def _survey(run: Run) -> tuple[Floats, Floats, bool]:
    """Whole-metre corners around every position, and whether any user is ever absent."""
    area = run.settings.area or run.trace.area
    low, high, ragged = area.low, area.high, False
    for nodes in _nodes(run):
        low, high = np.fmin(low, np.fmin.reduce(nodes)), np.fmax(high, np.fmax.reduce(nodes))
        ragged |= bool(np.isnan(nodes).any())
    return np.floor(low), np.ceil(high), ragged


def _write_movement(path: Path, run: Run, low: Floats, high: Floats) -> None:
    """The ONE wants every host at even steps: an absent user waits, and a short last step is drawn out."""
    step, steps = float(run.timeline.times[1]), len(run.timeline.times) - 1
    places = np.tile(low, (len(run.trace.ids) + run.tracks.shape[1], 1))
    with path.open("w", encoding="ascii") as file:
        file.write(f"0 {steps * step:.10g} {low[0]:.0f} {high[0]:.0f} {low[1]:.0f} {high[1]:.0f}\n")
        for index, nodes in enumerate(_nodes(run)):
            places, time = np.where(np.isnan(nodes), places, nodes), f"{index * step:.10g}"
            file.writelines(f"{time} {host} {x:.2f} {y:.2f}\n" for host, (x, y) in enumerate(places.tolist()))


def _write_contacts(path: Path, run: Run) -> None:
    """No host of the ONE can be absent, so it is told each contact and looks for none itself."""
    finder = ContactFinder(run.settings.dtn.range)
    with path.open("w", encoding="ascii") as file:
        for now, nodes in zip(run.timeline.times, _nodes(run), strict=True):
            _, events = finder.advance(np.array([now]), nodes[None])
            for time, kind, a, b in zip(*events, strict=True):
                file.write(f"{time:.4f} CONN {a} {b} {'up' if kind == UP else 'down'}\n")


def _scenario(folder: Path, run: Run, size: Floats, ragged: bool) -> dict[str, object]:
    """Also undoes the ONE's default_settings.txt, which it reads first."""
    values: dict[str, object] = {
        "Scenario.name": "swarm_planner",
        "Scenario.endTime": run.settings.duration,
        "Scenario.simulateConnections": "false" if ragged else "true",
        "Scenario.nrofHostGroups": 1,
        "Group1.groupID": "host",
        "Group.nrofHosts": len(run.trace.ids) + run.tracks.shape[1],
        "Group.movementModel": "ExternalMovement",
        "ExternalMovement.file": folder / "movement.one",
        "MovementModel.worldSize": f"{size[0] + 1:.0f}, {size[1] + 1:.0f}",
        "MovementModel.warmup": 0,
        "MovementModel.rngSeed": run.settings.seed % _LARGEST_INT,
        "Report.reportDir": folder,
        "Report.warmup": 0,
        "Report.nrofReports": 2,
        "Report.report1": "MessageStatsReport",
        "Report.report2": "DeliveredMessagesReport",
        "Events.nrof": 1 + ragged,
    }
    for number, name in enumerate(["messages.txt", "contacts.txt"][: 1 + ragged], 1):
        values |= {f"Events{number}.class": "ExternalEventsQueue", f"Events{number}.filePath": folder / name}
    return values


def _radio(dtn: DtnSettings) -> dict[str, object]:
    ideal = dtn.link == "ideal"
    return {
        "Scenario.updateInterval": _tick(dtn),
        "Group.nrofInterfaces": 1,
        "Group.interface1": "radio",
        "radio.type": "SimpleBroadcastInterface",
        "radio.transmitRange": dtn.range,
        "radio.transmitSpeed": _LARGEST_INT if ideal else min(math.ceil(dtn.rate), _LARGEST_INT),
        "Group.bufferSize": 10**15 if ideal else dtn.buffer,
        "Group.msgTtl": min(math.ceil(dtn.ttl / 60), _LARGEST_INT // 60),
        "Group.router": _ROUTERS[dtn.router],
        "ProphetRouter.secondsInTimeUnit": math.ceil(dtn.prophet_time_unit),
        "SprayAndWaitRouter.nrofCopies": dtn.spray_copies,
        "SprayAndWaitRouter.binaryMode": "true",
    }


def _tick(dtn: DtnSettings) -> float:
    return (dtn.link == "limited" and dtn.min_transfer_time) or _USUAL_TICK


def _differences(dtn: DtnSettings) -> list[str]:
    limited = dtn.link == "limited"
    applies = {
        f"The ONE takes at least {_USUAL_TICK} s over each message.": not (limited and dtn.min_transfer_time),
        "The ONE drops the message received longest ago.": limited and dtn.drop != "oldest-received",
        "The ONE's lifetime is rounded up to whole minutes.": dtn.ttl % 60 != 0,
    }
    return [note for note, true in applies.items() if true]


def _escaped(text: str) -> str:
    """As in a Java properties file: ASCII, with anything else as UTF-16 units."""
    if text.isascii() and text.isprintable():
        return text.replace("\\", "\\\\")
    return "".join(f"\\u{unit:04x}" for unit in np.frombuffer(text.encode("utf-16-le", "replace"), "<u2"))
