"""A city from a GeoJSON file (RFC 7946) of building footprints."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pymap3d

from swarm_planner.area import Area
from swarm_planner.arrays import Floats
from swarm_planner.errors import InputError
from swarm_planner.textfile import read_text
from swarm_planner.view.osm_tags import Kind, Tags, height_of, kind_of
from swarm_planner.view.shapes import Building, City, Places, Polygon, signed_area

MAX_BYTES = 20_000_000
MAX_SPAN = 50_000.0  # metres
_MARGIN = 50.0  # metres of open ground around the map
_OSM_KEYS = {"building", "@id", "osm_id"}
_EXPORT = "Export the map again as GeoJSON in WGS 84 (EPSG:4326)."


@dataclass
class _Map:
    """What the file holds, in degrees of longitude and latitude."""

    polygons: list[tuple[Kind, float, list[Floats]]] = field(default_factory=list)  # kind, height, rings
    names: list[str] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)  # each (1, 2)
    from_osm: bool = False


def read_city(path: Path) -> City:
    """The file's city, centred on the origin."""
    document = _parse(path)
    found = _collect(path, document)
    built = [rings[0] for kind, _, rings in found.polygons if kind == "building"]
    if not built:
        raise InputError(f"{path} holds no buildings. Give their footprints as Polygons or MultiPolygons.")
    extent = np.vstack(built + found.points)
    origin = _middle(path, extent)
    corners = _project(extent, origin)
    low, high = corners.min(axis=0), corners.max(axis=0)
    shift, half = (low + high) / 2, (high - low) / 2 + _MARGIN

    every_ring = [ring for *_, rings in found.polygons for ring in rings]
    ends = np.cumsum([len(ring) for ring in every_ring])
    projected = iter(np.split(_project(np.vstack(every_ring + found.points), origin) - shift, ends))
    shapes = [(kind, height, _wound([next(projected) for _ in r])) for kind, height, r in found.polygons]
    buildings = tuple(Building(polygon, height) for kind, height, polygon in shapes if kind == "building")
    area = Area(*(-half).tolist(), *half.tolist())
    return City(
        area=area,
        buildings=buildings,
        places=Places(tuple(found.names), next(projected)) if found.names else _map_squares(buildings, area),
        water=tuple(polygon for kind, _, polygon in shapes if kind == "water"),
        parks=tuple(polygon for kind, _, polygon in shapes if kind == "park"),
        attribution=_attribution(document, found.from_osm),
    )


def _parse(path: Path) -> dict[str, Any]:
    text = read_text(path, max_bytes=MAX_BYTES)
    try:
        document = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        where = f"{path}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{where} is not valid JSON ({error.msg}). {_EXPORT}") from None
    except RecursionError:
        raise InputError(f"{path} is nested too deeply to be GeoJSON. {_EXPORT}") from None
    if isinstance(document, list):
        document = {"type": "FeatureCollection", "features": document}
    if not isinstance(document, dict) or document.get("type") in (None, "Topology"):
        raise InputError(f"{path} is JSON but not GeoJSON: it has no FeatureCollection. {_EXPORT}")
    return document


def _collect(path: Path, document: dict[str, Any]) -> _Map:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise InputError(f'{path} has no list of "features". {_EXPORT}')
    found = _Map()
    for number, feature in enumerate(features, 1):
        try:
            properties = feature.get("properties") or {}
            tags = {key.strip().lower(): v for key, v in properties.items() if v not in (None, "")}
            _add(found, feature.get("geometry", feature), tags)
        except InputError as error:
            raise InputError(f"{path}, feature {number}: {error} {_EXPORT}") from None
        except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
            raise InputError(f"{path}, feature {number}: this is not a valid feature. {_EXPORT}") from None
    return found


def _add(found: _Map, geometry: Any, tags: Tags) -> None:
    found.from_osm |= not _OSM_KEYS.isdisjoint(tags)
    for shape, coordinates in _parts(geometry):
        if shape == "Point" and (name := _one_line(tags.get("name", ""))):
            found.names.append(name)
            found.points.append(_degrees([coordinates]))
        elif shape == "Polygon" and (kind := kind_of(tags)):
            rings = [_degrees(ring) for ring in coordinates if ring]
            rings = [ring[:-1] if (ring[0] == ring[-1]).all() else ring for ring in rings]
            if rings and len(rings[0]) >= 3:
                found.polygons.append((kind, height_of(tags), [ring for ring in rings if len(ring) >= 3]))


def _parts(geometry: Any) -> Iterator[tuple[str, Any]]:
    if geometry is None:
        return
    if geometry["type"] == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _parts(member)
    elif geometry["type"] == "MultiPolygon":
        yield from (("Polygon", polygon) for polygon in geometry["coordinates"])
    elif geometry["coordinates"]:
        yield geometry["type"], geometry["coordinates"]


def _degrees(positions: Any) -> Floats:
    points = np.array([(longitude, latitude) for longitude, latitude, *_ in positions], dtype=np.float64)
    valid = np.abs(points) <= (180, 90)
    if not valid.all():
        x, y = points[valid.all(axis=1).argmin()]
        raise InputError(f"({x:.10g}, {y:.10g}) is not a longitude and a latitude in degrees.")
    return points


def _middle(path: Path, degrees: Floats) -> Floats:
    """Longitude and latitude of the map's middle, found on the globe so that 180° is no seam."""
    on_globe = np.array(pymap3d.geodetic2ecef(degrees[:, 1], degrees[:, 0], 0.0))
    span = np.linalg.norm(on_globe - on_globe[:, :1], axis=0).max()
    if span <= 2 * MAX_SPAN:
        latitude, longitude, _ = pymap3d.ecef2geodetic(*(on_globe.min(axis=1) + on_globe.max(axis=1)) / 2)
        middle = np.array([longitude, latitude])
        span = np.ptp(_project(degrees, middle), axis=0).max()
        if span <= MAX_SPAN:
            return middle
    raise InputError(
        f"{path} spans {span / 1000:,.0f} km, over the limit of {MAX_SPAN / 1000:g} km."
        " Crop it, and check that its coordinates are longitude and latitude in degrees."
    )


def _project(degrees: Floats, origin: Floats) -> Floats:
    east, north, _ = pymap3d.geodetic2enu(degrees[:, 1], degrees[:, 0], 0.0, origin[1], origin[0], 0.0)
    return np.column_stack([east, north])


def _wound(rings: list[Floats]) -> Polygon:
    """Files wind their rings either way, whatever the standard says."""
    return tuple(ring if (signed_area(ring) > 0) == (i == 0) else ring[::-1] for i, ring in enumerate(rings))


def _map_squares(buildings: tuple[Building, ...], area: Area, side: int = 5) -> Places:
    """A place amid the buildings of each square of the map, named as in an atlas."""
    sites = np.array([building.footprint[0][0] for building in buildings])
    squares = ((sites - area.low) / area.size * side).astype(int)
    names, positions = [], []
    for column, row in np.unique(squares, axis=0):
        inside = sites[(squares == (column, row)).all(axis=1)]
        names.append(f"{chr(ord('A') + column)}{side - row}")
        positions.append(inside[np.linalg.norm(inside - inside.mean(axis=0), axis=1).argmin()])
    return Places(tuple(names), np.array(positions))


def _attribution(document: dict[str, Any], from_osm: bool) -> str:
    for key in ("attribution", "copyright"):
        if isinstance(document.get(key), str):
            return _one_line(document[key])
    return "© OpenStreetMap contributors" if from_osm else ""


def _one_line(value: Any) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
