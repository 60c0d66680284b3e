"""An offline run, from its playback and its deliveries."""

import csv
import dataclasses
import io
from pathlib import Path

import numpy as np

from swarm_planner.area import Area
from swarm_planner.arrays import Bools, Floats, Ints
from swarm_planner.errors import InputError
from swarm_planner.ferry.energy.crew import Duty
from swarm_planner.settings import Settings
from swarm_planner.study.playback import read_playback
from swarm_planner.textfile import read_text
from swarm_planner.view.frame import DroneReport, Followed, Frame, Jump

_CROSSING = 8.0  # wall s in which a drone crosses the area at normal speed
_TRAIL = 2.0  # wall s
_LINGER = 3.0  # wall s for which a message is still followed once it has arrived
_HEIGHT = 0.09  # of the area's width; the study is flat
_CHART_POINTS = 300


class OfflineReel:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self._playback = playback = read_playback(folder)
        self._settings = settings
        self.area = Area(*playback.area.tolist())
        self.start, self.end = float(playback.times[0]), float(playback.times[-1])
        self.opening = self.start
        self._height = _HEIGHT * float(self.area.size.max())
        crossing = float(self.area.size.max()) / settings.fleet.speed
        self.pace = min(crossing, self.end - self.start) / _CROSSING
        ends, times = _read_deliveries(folder / "deliveries.csv")
        # deliveries.csv guards a name that a spreadsheet would run with a quotation mark.
        rows = {
            spelt: row
            for mark in ("'", "")
            for row, name in enumerate(playback.user_ids)
            for spelt in [mark + name]
        }
        try:
            self._ends = np.array([[rows[name] for name in ends[each]] for each in playback.followed], int)
        except (KeyError, IndexError):
            raise InputError(
                f"deliveries.csv and playback.npz in {folder} are not of the same run."
            ) from None
        self._written, self._arrived = times[playback.followed].T
        self._all_written, self._all_arrived = np.sort(times, axis=0).T

    def frame(self, time: float) -> Frame:
        playback = self._playback
        step = self._step(time)
        present = ~np.isnan(playback.users[step, :, 0])
        scene = dataclasses.replace(
            playback.scene(step),
            users=self._between(playback.users, time)[present],
            drones=self._aloft(self._between(playback.uavs, time), playback.airborne[step]),
            names=[f"uav {row}" for row in range(playback.uavs.shape[1])],
        )
        first = self._step(time - _TRAIL * self.pace)
        flown = slice(first, step + 1, (step + 1 - first) // 100 + 1)
        count, size, arrived = playback.rotation[step].tolist()
        written, delivered = self._counts(np.array([time]))
        measured = playback.coverage[: step + 1][playback.coverage[: step + 1] >= 0]
        return Frame(
            time=time,
            scene=scene,
            user_ids=playback.user_ids[present],
            drones=self._reports(step),
            trails=np.concatenate(
                [self._aloft(playback.uavs[flown], playback.airborne[flown]), scene.drones[None]]
            ),
            history=self._history(step),
            coverage=float(playback.coverage[step]),
            mean_coverage=float(measured.mean()) if len(measured) else np.nan,
            messages=int(written[0]),
            delivered=int(delivered[0]),
            planner=self._settings.ferry.planner,
            jump=Jump(count, size, bool(arrived)) if count >= 0 else None,
            followed=self._follow(time, present),
            spread=self._spread(time),
            depots=playback.depots,
            charge=None if playback.charge is None else playback.charge[step].astype(float),
            known=None if playback.found is None else playback.found[step, present],
        )

    def _reports(self, step: int) -> list[DroneReport]:
        if self._playback.duties is None:
            return [DroneReport("flying" if up else "parked") for up in self._playback.airborne[step]]
        return [DroneReport(Duty(duty).name.lower()) for duty in self._playback.duties[step].tolist()]

    def _step(self, time: float) -> int:
        return max(int(np.searchsorted(self._playback.times, time, "right")) - 1, 0)

    def _between(self, positions: Floats, time: float) -> Floats:
        """Whoever is gone by the next step stays put."""
        times, step = self._playback.times, self._step(time)
        here, following = positions[step].astype(float), min(step + 1, len(times) - 1)
        share = (time - times[step]) / (times[following] - times[step]) if following > step else 0.0
        return here + share * np.nan_to_num(positions[following] - here)

    def _aloft(self, points: Floats, airborne: Bools) -> Floats:
        return np.concatenate([points, self._height * airborne[..., None]], axis=-1)

    def _counts(self, times: Floats) -> tuple[Ints, Ints]:
        written, arrived = self._all_written, self._all_arrived
        return np.searchsorted(written, times, "right"), np.searchsorted(arrived, times, "right")

    def _history(self, step: int) -> Floats:
        """Coverage is the mean since the point before, as samples would beat against the rotation."""
        starts = np.arange(0, step + 1, step // _CHART_POINTS + 1)
        coverage = self._playback.coverage[: step + 1]
        times = self._playback.times[np.append(starts[1:] - 1, step)]
        written, delivered = self._counts(times)
        with np.errstate(invalid="ignore"):
            covered = np.add.reduceat(np.nan_to_num(coverage), starts) / np.add.reduceat(
                coverage >= 0, starts
            )
            return np.column_stack([times, covered, delivered / written])

    def _follow(self, time: float, present: Bools) -> Followed | None:
        """The oldest message that is on its way or has just arrived, or else the latest."""
        begun = np.flatnonzero(self._written <= time)
        if not len(begun):
            return None
        over = np.fmin(self._arrived, self._written + self._settings.dtn.ttl)
        current = begun[over[begun] + _LINGER * self.pace > time]
        chosen = current[0] if len(current) else begun[-1]
        ended = "delivered" if self._arrived[chosen] <= time else "expired"
        held, users = self._playback.reached[chosen] <= time, len(present)
        source, destination = self._playback.user_ids[self._ends[chosen]].tolist()
        return Followed(
            source=source,
            destination=destination,
            ends=self._between(self._playback.users, time)[self._ends[chosen]],
            state="travelling" if time < over[chosen] else ended,
            age=float(min(time, over[chosen]) - self._written[chosen]),
            holders=held[:users][present],
            carriers=held[users:],
        )

    def _spread(self, time: float) -> Ints:
        playback, pairs = self._playback, []
        labels = playback.labels[self._step(time)]
        for each in np.flatnonzero((self._written <= time) & (time < self._written + self._settings.dtn.ttl))[
            -32:
        ]:
            origin = playback.labels[self._step(self._written[each]), self._ends[each, 0]]
            pairs += [
                (cluster, origin)
                for cluster in np.unique(labels[playback.reached[each, : len(labels)] <= time])
            ]
        return np.array(pairs, np.int64).reshape(-1, 2)


def _read_deliveries(path: Path) -> tuple[list[tuple[str, str]], Floats]:
    """Each message's two users, and (Q, 2) times at which it was written and arrived."""
    table = csv.DictReader(io.StringIO(read_text(path, max_bytes=2**30), newline=""))
    try:
        # In the order of the run, even if a spreadsheet has sorted them since.
        rows = sorted(table, key=lambda row: float(row["created"]))
        times = np.array([(float(row["created"]), float(row["delivered"] or "nan")) for row in rows])
        return [(row["source"], row["destination"]) for row in rows], times.reshape(-1, 2)
    except (KeyError, ValueError, TypeError, csv.Error):
        raise InputError(f"{path} is no longer as `swarm-planner simulate` wrote it.") from None
