"""The 3D scene's units, and the few kinds of shape that everything in it is made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import viser
from numpy.typing import ArrayLike, NDArray

from swarm_planner.area import Area
from swarm_planner.arrays import Floats

WIDTH = 10.0  # stage units across the area's longer side
STREET = 0.1  # stage units up at which people are drawn, so that low roofs do not hide them
UP = np.array([0.0, 0.0, 1.0])

Colours = NDArray[np.uint8]  # (..., 3)

# viser takes the colours of lines and of copies as linear light.
_LINEAR = np.rint(255 * np.linspace(0, 1, 256) ** 2.2).astype(np.uint8)


def colours(*names: str) -> Colours:
    """(len(names), 3) from "#rrggbb"."""
    return np.frombuffer(bytes.fromhex("".join(name[1:] for name in names)), np.uint8).reshape(-1, 3)


def paler(colour: Colours, strength: ArrayLike) -> Colours:
    """Mixed with white, down to none of it at a `strength` of 0."""
    return (255 - (255 - colour) * np.asarray(strength)).astype(np.uint8)


class Stage:
    """Every area is drawn the same size and about the origin, as float32 cannot hold a map's coordinates.

    Each drawing method makes its shape on the first call with a name, and changes it on later ones.
    """

    def __init__(self, scene: viser.SceneApi, area: Area) -> None:
        self.scene, self.area = scene, area
        self.per_metre = WIDTH / float(area.size.max())
        self._shapes: dict[str, Any] = {}
        self._labels: dict[str, list[viser.LabelHandle]] = {}

    def place(self, points: Floats, height: float = 0.0) -> Floats:
        """(..., 3) stage units from (..., 2) or (..., 3) city metres, raised by `height` stage units."""
        placed = np.zeros((*points.shape[:-1], 3))
        placed[..., : points.shape[-1]] = points
        placed[..., :2] -= self.area.centre
        return placed * self.per_metre + (0, 0, height)

    def pointed_at(self, eye: ArrayLike, direction: ArrayLike) -> Floats | None:
        """The (2,) city metres at which a ray meets the street."""
        start, along = np.asarray(eye, float), np.asarray(direction, float)
        if not np.isfinite([start, along]).all() or along[2] * (STREET - start[2]) <= 0:
            return None
        return (start + along * (STREET - start[2]) / along[2])[:2] / self.per_metre + self.area.centre

    def dots(self, name: str, points: Floats, colour: Colours, size: float, shape: str = "circle") -> None:
        style = {"point_shape": shape, "point_shading": "flat", "precision": "float32"}
        colour = np.broadcast_to(colour, points.shape).copy()
        changing = {"points": points.astype(np.float32), "colors": colour, "point_size": size / 2}
        self._draw(self.scene.add_point_cloud, name, len(points), changing, style)

    def lines(self, name: str, paths: Floats, colour: Colours, thickness: float) -> None:
        """`paths` is (P, V, 3), with NaN for gaps, and `colour` broadcasts to it."""
        colour = np.broadcast_to(colour, paths.shape)
        points, ends = (
            np.stack([each[:, :-1], each[:, 1:]], 2).reshape(-1, 2, 3) for each in (paths, colour)
        )
        kept = np.abs(np.diff(points, axis=1)).sum(axis=(1, 2)) > 1e-6  # neither NaN nor of no length
        changing = {"points": points[kept].astype(np.float32), "colors": _LINEAR[ends[kept]]}
        self._draw(self.scene.add_line_segments, name, int(kept.sum()), changing, {"thickness": thickness})

    def copies(
        self,
        name: str,
        triangles: Floats,
        positions: Floats,
        colour: Colours,
        scales: ArrayLike = 1.0,
        opacity: float | None = None,
    ) -> None:
        """The (T, 3, 3) `triangles` at each of the (C, 3) `positions` that is known."""
        kept = np.isfinite(positions).all(axis=1)
        changing = {
            "batched_positions": positions[kept].astype(np.float32),
            "batched_wxyzs": np.tile(np.array([1, 0, 0, 0], np.float32), (kept.sum(), 1)),
            "batched_colors": _LINEAR[np.broadcast_to(colour, positions.shape)[kept]],
            "batched_scales": np.broadcast_to(scales, positions.shape)[kept].astype(np.float32),
        }
        style = _mesh(triangles) | {"lod": "off", "opacity": opacity}
        self._draw(self.scene.add_batched_meshes_simple, name, int(kept.sum()), changing, style)

    def solid(self, name: str, triangles: Floats, colour: Colours, opacity: float | None = None) -> Any:
        """A shape that never changes, though it may be moved."""
        return self.scene.add_mesh_simple(name, color=colour.ravel(), opacity=opacity, **_mesh(triangles))

    def label(
        self, name: str, anchor: Any, position: tuple[float, float, float] = (0, 0, 0)
    ) -> viser.LabelHandle:
        """Sized with the map, so that it can be read on a projector."""
        return self.scene.add_label(
            name, "", position=position, anchor=anchor, font_size_mode="scene", font_scene_height=0.23
        )

    def labels(self, name: str, texts: Sequence[str], positions: Floats, anchor: Any) -> None:
        handles = self._labels.setdefault(name, [])
        handles += [self.label(f"{name}/{row}", anchor) for row in range(len(handles), len(texts))]
        for row, handle in enumerate(handles):
            shown = row < len(texts) and bool(np.isfinite(positions[row]).all())
            if shown:
                handle.text, handle.position = texts[row], positions[row]
            handle.visible = shown

    def _draw(self, add: Any, name: str, count: int, changing: dict[str, Any], style: dict[str, Any]) -> None:
        if name in self._shapes:
            self._shapes[name].visible = count > 0
            for key, value in changing.items() if count else ():
                setattr(self._shapes[name], key, value)
        elif count:
            self._shapes[name] = add(name, **changing, **style)


def _mesh(triangles: Floats) -> dict[str, Any]:
    return {
        "vertices": triangles.reshape(-1, 3).astype(np.float32),
        "faces": np.arange(3 * len(triangles), dtype=np.uint32).reshape(-1, 3),
        "side": "double",
        "cast_shadow": False,
        "receive_shadow": False,
    }
