"""Colours, as "#rrggbb", shared by every view.

Clusters take the bright colours of Okabe and Ito, and drones take dark ones from Paul Tol's schemes.
Both sets were designed for colour-blind readers. Colours repeat, so drones always carry their names.
"""

CLUSTERS = ("#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#0072b2", "#f0e442")
DRONES = ("#004488", "#bb5566", "#222222", "#997700", "#aa4499", "#117733", "#6699cc", "#663333")
NO_CLUSTER = "#8a8f98"
UNCOVERED = "#b00020"
MESSAGE = "#6a1fd0"

INK = "#22272e"
GROUND = "#f1eee7"
PARK = "#cfe2c0"
WATER = "#a9cfe5"
ROAD = "#ffffff"
BRIDGE = "#9c9a96"
LOW_ROOF = "#dcd5c8"
HIGH_ROOF = "#9aa6bc"
SHADOW = "#cac5bc"


def cluster_colour(label: int) -> str:
    return CLUSTERS[label % len(CLUSTERS)] if label >= 0 else NO_CLUSTER


def drone_colour(index: int) -> str:
    return DRONES[index % len(DRONES)]


def rgb(colour: str) -> tuple[float, float, float]:
    """Red, green and blue, each from 0 to 1."""
    red, green, blue = bytes.fromhex(colour[1:])
    return red / 255, green / 255, blue / 255
