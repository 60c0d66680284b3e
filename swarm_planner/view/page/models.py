"""Small shapes as triangles, (T, 3, 3), about one unit in radius."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view import mesh
from swarm_planner.view.blocks import box, oval
from swarm_planner.view.shapes import Building

_RIM = oval(1, 1)
CIRCLE = mesh.at_height(np.vstack([_RIM, _RIM[:1]]), 0.0)  # (V, 3), a closed path


def prism(outline: Floats, height: float) -> Floats:
    block = [Building((outline,), height)]
    return np.vstack([mesh.roofs(block), mesh.walls(block)])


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
QUADCOPTER = _quadcopter()
