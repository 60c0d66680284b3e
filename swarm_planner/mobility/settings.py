"""Settings of the mobility models and of reading traces."""

from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, Field, NonNegativeFloat, PositiveFloat

from swarm_planner.section import Section


def _require_order(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("give [least, most], in that order")
    return bounds


Bounds = Annotated[tuple[NonNegativeFloat, NonNegativeFloat], AfterValidator(_require_order)]
PositiveBounds = Annotated[tuple[PositiveFloat, PositiveFloat], AfterValidator(_require_order)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=180)]


class RandomWaypointSettings(Section):
    speed: PositiveBounds = Field((1.0, 5.0), description="Least and most speed of a user, m/s")
    pause: Bounds = Field((0.0, 1800.0), description="Shortest and longest pause, s")


class SmoothSettings(Section):
    clusters: int = Field(40, ge=1, le=10_000, description="Landmarks at which users start")
    start: Literal["bonnmotion", "popularity"] = Field(
        "bonnmotion", description="Start at five landmarks as BonnMotion does, or at all by their popularity"
    )
    flight: PositiveBounds = Field((1.0, 14_000.0), description="Shortest and longest flight, m")
    alpha: float = Field(1.45, gt=1, le=10, description="Exponent of the density of flight lengths")
    pause: PositiveBounds = Field((10.0, 1800.0), description="Shortest and longest pause, s")
    beta: float = Field(1.5, gt=1, le=10, description="Exponent of the density of pauses")


class SlawSettings(Section):
    waypoints: int = Field(500, ge=2, le=3000, description="Places that users visit")
    hurst: float = Field(0.75, ge=0.5, le=1, description="Hurst parameter of the places' self-similarity")
    distance_weight: float = Field(3.0, ge=0, le=20, description="Exponent of the liking for near places")
    pause: PositiveBounds = Field((600.0, 3000.0), description="Shortest and longest pause, s")
    beta: float = Field(1.0, gt=0, le=10, description="Levy exponent of pauses")


class CirclingSettings(Section):
    clusters: int = Field(8, ge=1, description="Gaussian clusters on the circle")
    spread: float = Field(200.0, ge=0, description="Standard deviation of users about their centre, m")
    speed: float = Field(1.0, ge=0, description="Speed of the clusters, counterclockwise, m/s")


class CampusSettings(Section):
    buildings: int = Field(5, ge=2, le=1000, description="Buildings on the campus")
    walkers: float = Field(0.15, ge=0, le=1, description="Share of users who walk between buildings")


class MobilitySettings(Section):
    model: Literal["random-waypoint", "smooth", "slaw", "circling", "campus"] = Field(
        "random-waypoint", description="How users move without a trace"
    )
    users: int = Field(100, ge=1, le=1_000_000, description="Number of users")
    random_waypoint: RandomWaypointSettings = Field(default_factory=RandomWaypointSettings)
    smooth: SmoothSettings = Field(default_factory=SmoothSettings)
    slaw: SlawSettings = Field(default_factory=SlawSettings)
    circling: CirclingSettings = Field(default_factory=CirclingSettings)
    campus: CampusSettings = Field(default_factory=CampusSettings)


class ColumnSettings(Section):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    id: str | None = Field(None, description="Heading of a CSV file's user column; recognised if unset")
    time: str | None = Field(None, description="Heading of its time column")
    x: str | None = Field(None, description="Heading of its column of metres east")
    y: str | None = Field(None, description="Heading of its column of metres north")
    latitude: str | None = Field(None, description="Heading of its latitude column")
    longitude: str | None = Field(None, description="Heading of its longitude column")


class TraceSettings(Section):
    format: Literal["bonnmotion", "one", "ns2", "gpx", "csv"] | None = Field(
        None, description="Format of trace files; told from their contents if unset"
    )
    max_gap: float | None = Field(
        None, gt=0, description="A user with no fix for longer is absent, s; from its usual interval if unset"
    )
    max_speed: float | None = Field(
        50.0, gt=0, description="CSV and GPX fixes that need more speed are dropped, m/s; null keeps all"
    )
    origin: tuple[Latitude, Longitude] | None = Field(
        None, description="[latitude, longitude] that becomes (0, 0); the middle of the fixes if unset"
    )
    time_unit: Literal["ns", "us", "ms", "s", "min", "h", "d"] | None = Field(
        None, description="Unit of a CSV file's numeric times; from the heading or their size if unset"
    )
    date_order: Literal["day-first", "month-first"] | None = Field(
        None, description="How to read 01/02/2024, where the file does not show it"
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where the file does not show it"
    )
    columns: ColumnSettings = Field(default_factory=ColumnSettings)
