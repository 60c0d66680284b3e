"""The city that the drones fly over."""

from swarm_planner.view.built_in_city import built_in_city
from swarm_planner.view.settings import CitySettings
from swarm_planner.view.shapes import City

__all__ = ["City", "load_city"]


def load_city(settings: CitySettings) -> City:
    """The city in the settings' file, or the built-in one."""
    if settings.file is None:
        return built_in_city()
    # Only a process that reads a map pays for importing the projection.
    from swarm_planner.view.geojson import read_city

    return read_city(settings.file.expanduser())
