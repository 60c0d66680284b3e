"""Files that ship beside the package."""

from pathlib import Path

from swarm_planner.errors import RunError


def config_file(name: str) -> Path:
    """A file of config/, in a checkout or under the prefix of a pip or colcon install."""
    package = Path(__file__).resolve().parent
    folders = [prefix / "share/swarm_planner/config" for prefix in package.parents]
    if (package.parent / "package.xml").is_file():
        folders.insert(0, package.parent / "config")
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise RunError(f"config/{name} is missing from this install. Install swarm_planner again.")
