"""What it takes to show an offline run again without its trace: `playback.npz` in the run's folder."""

import zipfile
import zlib
from dataclasses import dataclass, fields
from pathlib import Path

import numpy as np

from swarm_planner.errors import InputError
from swarm_planner.view.scene import Scene

PLAYBACK = "playback.npz"


@dataclass(frozen=True, kw_only=True, eq=False)
class Playback:
    """F frames, evenly spaced but for the last, in the trace's own metres. The file has these arrays."""

    area: np.ndarray  # (4,) x_min, y_min, x_max, y_max
    cell_range: np.ndarray  # ()
    times: np.ndarray  # (F,) s, from 0 to the duration
    user_ids: np.ndarray  # (M,) text, as in deliveries.csv
    users: np.ndarray  # (F, M, 2); NaN where absent
    labels: np.ndarray  # (F, M) each user's cluster, or -1
    served: np.ndarray  # (F, M) whether at least half of the user is served
    coverage: np.ndarray  # (F,) the share served; NaN with no user present
    centroids: np.ndarray  # (F, K, 2); NaN for a cluster that does not exist then; K is 0 with no tracker
    uavs: np.ndarray  # (F, N, 2)
    goals: np.ndarray  # (F, N, 2)
    rotation: np.ndarray  # (F, 3) rotations so far, the latest jump, whether all have arrived; or all -1
    followed: np.ndarray  # (Q,) up to 50 messages from all over the run, by their rows in deliveries.csv
    reached: np.ndarray  # (Q, M + N) s, when each user, then UAV, first had it; or NaN
    airborne: np.ndarray  # (F, N)
    depots: np.ndarray | None = None  # (D, 2); this and the next two only with batteries
    charge: np.ndarray | None = None  # (F, N) from 0 to 1
    duties: np.ndarray | None = None  # (F, N) a Duty
    found: np.ndarray | None = None  # (F, M) whether the user has been in a cell; only with a search

    def scene(self, frame: int, height: float = 0.0) -> Scene:
        """One frame, with the users who are present."""
        present = ~np.isnan(self.users[frame, :, 0])
        centroids, uavs = self.centroids[frame].astype(float), self.uavs[frame].astype(float)
        return Scene(
            users=self.users[frame, present].astype(float),
            labels=self.labels[frame, present].astype(np.int64),
            served=self.served[frame, present],
            centroids=centroids[~np.isnan(centroids[:, 0])],
            drones=np.column_stack((uavs, np.full(len(uavs), height))),
            goals=self.goals[frame].astype(float),
            names=[str(uav) for uav in range(len(uavs))],
            cell_range=float(self.cell_range),
        )


def write_playback(folder: Path, playback: Playback) -> None:
    """As `np.savez_compressed`, at a level that is several times faster and hardly larger."""
    with zipfile.ZipFile(folder / PLAYBACK, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in vars(playback).items():
            if array is not None:
                with archive.open(f"{name}.npy", "w") as file:
                    np.save(file, array, allow_pickle=False)


def read_playback(folder: Path) -> Playback:
    path = folder / PLAYBACK
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file) as arrays:
            names = [
                each.name for each in fields(Playback) if each.default is not None or each.name in arrays
            ]
            return Playback(**{name: arrays[name] for name in names})
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError):
        raise InputError(f"{path} is damaged, or was not written by `swarm-planner simulate`.") from None
