"""Longitudes and latitudes as metres east and north of an origin."""

import numpy as np
import pymap3d

from swarm_planner.arrays import Floats

Origin = tuple[float, float]  # latitude and longitude

_BLOCK = 200_000  # points projected at a time, as pymap3d holds a dozen arrays for each


def project(degrees: Floats, origin: Origin) -> Floats:
    """(N, 2) m on the plane that touches WGS 84 at `origin`, from (N, 2) longitudes and latitudes."""
    metres = np.empty_like(degrees)
    for first in range(0, len(degrees), _BLOCK):
        longitudes, latitudes = degrees[first : first + _BLOCK].T
        east, north, up = pymap3d.geodetic2enu(latitudes, longitudes, 0.0, *origin, 0.0)
        # The far side of the globe would otherwise land back near the origin.
        metres[first : first + _BLOCK] = np.column_stack([np.where(up < -6e6, -up, east), north])
    return metres


def typical(degrees: Floats) -> Origin:
    """A place among the bulk of the fixes, whatever a few wild ones say."""
    return float(np.median(degrees[:, 1])), _wrap(float(np.median(_unwrapped(degrees[:, 0]))))


def middle(degrees: Floats) -> Origin:
    """The middle of the fixes' bounds."""
    latitudes, longitudes = degrees[:, 1], _unwrapped(degrees[:, 0])
    return float(latitudes.min() + latitudes.max()) / 2, _wrap(float(longitudes.min() + longitudes.max()) / 2)


def _unwrapped(longitudes: Floats) -> Floats:
    """Without a jump at the date line."""
    mean = np.degrees(np.angle(np.exp(1j * np.radians(longitudes)).sum()))
    return longitudes - 360 * np.round((longitudes - mean) / 360)


def _wrap(longitude: float) -> float:
    return longitude - 360 * round(longitude / 360)
