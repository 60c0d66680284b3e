"""The meaning of a map feature's properties, as OpenStreetMap's contributors write them."""

import re
from typing import Any, Literal

_DEFAULT_HEIGHT = 10.0
_STOREY = 3.0
_TALLEST = 1000.0
_FOOT = 0.3048
_NUMBER = r"(\d*[.,]?\d+)"
_METRES = re.compile(rf"{_NUMBER}\s*(?:m|met(?:er|re)s?)?\.?")
_FEET = re.compile(rf"{_NUMBER}\s*(?:'|\u2032|ft|feet)\.?\s*(?:{_NUMBER}\s*(?:\"|''|\u2033|in))?")
_GREEN = {"park", "garden", "pitch", "grass", "forest", "wood", "meadow", "cemetery", "recreation_ground"}
_LAND = ("landuse", "leisure", "natural", "boundary", "highway", "place", "amenity", "waterway")

Tags = dict[str, Any]
Kind = Literal["building", "water", "park"]


def kind_of(tags: Tags) -> Kind | None:
    """What a polygon is. It is a building unless its tags say otherwise."""
    if tags.get("building", "no") != "no":
        return "building"
    uses = {str(tags[key]) for key in _LAND if key in tags}
    if uses & {"water", "riverbank", "reservoir"}:
        return "water"
    if uses & _GREEN:
        return "park"
    return None if uses or "building" in tags else "building"


def height_of(tags: Tags) -> float:
    """Metres, from `height`, or else `building:levels`, or else a default."""
    for key, factor in (("height", 1.0), ("building:levels", _STOREY), ("building_levels", _STOREY)):
        if key in tags:
            height = factor * _largest(str(tags[key])[:80].lower())
            if 0 < height <= _TALLEST:
                return height
    return _DEFAULT_HEIGHT


def _largest(text: str) -> float:
    """The largest value of a list ("3;4") or range ("3-4"); 0 where there is none."""
    values = [0.0]
    for part in re.split(r";|, |(?<=\d)\s*[-\u2013]", text):
        part = part.strip(" \t\xa0~").replace(",", ".")
        if match := _METRES.fullmatch(part):
            values.append(float(match[1]))
        elif match := _FEET.fullmatch(part):
            values.append(_FOOT * (float(match[1]) + float(match[2] or 0) / 12))
    return max(values)
