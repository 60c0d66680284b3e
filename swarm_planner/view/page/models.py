"""Small shapes as triangles, (T, 3, 3), about one unit in radius."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view import mesh
from swarm_planner.view.blocks import box, oval
from swarm_planner.view.shapes import Building

_RIM = oval(1, 1)
_LETTER_H = ((-0.33, 0, 0.08, 0.5), (0.33, 0, 0.08, 0.5), (0, 0, 0.25, 0.08))
CIRCLE = mesh.at_height(np.vstack([_RIM, _RIM[:1]]), 0.0)  # (V, 3), a closed path


def prism(outline: Floats, height: float) -> Floats:
    block = [Building((outline,), height)]
    return np.vstack([mesh.roofs(block), mesh.walls(block)])


def ring(radius: float, width: float) -> Floats:
    outer = oval(radius, radius)
    return mesh.flat([(outer, outer[::-1] * max(1 - width / radius, 0.5))])


def _envelope() -> Floats:
    """It leans back, to face the camera."""
    flap = np.array([(-0.52, 0.44), (0, 0.02), (0.52, 0.44)])
    pocket = np.array([(-0.6, -0.42), (0.6, -0.42), (0.6, 0.36), (0, -0.12), (-0.6, 0.36)])
    return mesh.flat([(flap,), (pocket,)]) @ np.array([(1, 0, 0), (0, 0.8, 0.6), (0, -0.6, 0.8)])


def _quadcopter() -> Floats:
    hubs = box(0, 0, 0.6, 0.6)
    rotors = mesh.flat((oval(0.44, 0.44)[::2] + hub, oval(0.27, 0.27)[::-2] + hub) for hub in hubs)
    arms = mesh.flat(
        (np.array([hub + side, side - hub, -side - hub, hub - side]),) for hub, side in _arms(hubs)
    )
    return np.vstack([rotors, arms, prism(box(0, 0, 0.24, 0.24), 0.16)])


def _arms(hubs: Floats) -> list[tuple[Floats, Floats]]:
    return [(hubs[0], 0.1 * hubs[1]), (hubs[1], 0.1 * hubs[2])]


DISC = mesh.flat([(_RIM,)])
CONE = np.stack([CIRCLE[:-1], CIRCLE[1:], np.tile([0.0, 0.0, 1.0], (len(_RIM), 1))], axis=1)
TILE = prism(box(0, 0, 1, 0.7), 1.0)
PAD = np.vstack([ring(1, 0.14), mesh.flat((box(*bar),) for bar in _LETTER_H)])
ENVELOPE = _envelope()
QUADCOPTER = _quadcopter()
