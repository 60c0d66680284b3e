"""Tells the operator of each drone's troubles, once in each flight."""

from diagnostic_msgs.msg import DiagnosticArray

from swarm_planner.console import say
from swarm_planner.flight.supervisor import Event
from swarm_planner.wire import status_values

_ENDINGS = ("braking", "landing", "lost", "cut")


class Narrator:
    def __init__(self, names: list[str]) -> None:
        self.latest: dict[str, str] = {}  # a sentence on each drone that has been heard of
        self._told: dict[str, set[str]] = {name: set() for name in names}

    def hear(self, report: DiagnosticArray) -> None:
        for status in report.status[: len(self._told)]:
            if status.name in self._told:
                self.latest[status.name] = _one_line(status.message)
                self._tell(status.name, status_values(status))

    def _tell(self, name: str, values: dict[str, str]) -> None:
        state, reason, told = (
            values.get("state"),
            values.get("reason", "").partition(";")[0],
            self._told[name],
        )
        news = {}
        if state == "taking_off":
            told.clear()
        elif state in _ENDINGS and reason not in ("", Event.LAND.value):
            news[reason] = self.latest[name]
        elif state in ("grounded", "ready"):
            for key, line in list(values.items())[:20]:
                verdict, _, text = line.partition(": ")
                if key.startswith("check/") and verdict in ("warn", "fail"):
                    news[key + verdict] = _one_line(f"{name}{' (warning)' * (verdict == 'warn')}: {text}")
        for subject in news:
            if subject not in told and len(told) < 100:
                told.add(subject)
                say(f"{news[subject]}.")


def _one_line(text: str) -> str:
    return "".join(filter(str.isprintable, text[:400]))
