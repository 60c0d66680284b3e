from glob import glob

from setuptools import find_packages, setup

NAME = "swarm_planner"

setup(
    name=NAME,
    version="0.1.0",
    description="UAV swarms that give cell coverage and ferry delay-tolerant messages",
    license="MIT",
    maintainer="The swarm_planner maintainers",
    python_requires=">=3.10",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={NAME: ["py.typed", "view/page/page.css"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/config", glob("config/*")),
        (f"share/{NAME}/launch", glob("launch/*.launch.py")),
        # Where `ros2 run` looks. pip cannot be told to put console scripts there.
        (f"lib/{NAME}", glob("libexec/*")),
    ],
    install_requires=[
        "cflib>=0.1.34",
        "mapbox-earcut>=1.0.3",
        "matplotlib>=3.9",
        "numba>=0.61.2",
        "numpy>=2.2",
        "ortools>=9.12",
        "pillow>=9.1",
        "POT>=0.9.5",
        "pydantic>=2.8",
        "pymap3d>=3.1",
        "PyYAML>=6",
        "rich>=13",
        "rosbags>=0.10.7",
        "scipy>=1.14",
        "typer>=0.16",
    ],
    extras_require={
        # These clash with a system ROS, so they are never required.
        "ros": ["ros-rclpy[fastrtps]", "ros-common-interfaces"],
        "view": ["viser>=1.1,<2"],
        "cluster": ["dask[distributed]>=2024.8"],
        "test": [
            "gpxpy",
            "hypothesis",
            "mcap",
            "playwright",
            "pytest",
            "pytest-xdist",
            "setuptools",
            "wheel",
        ],
        "lint": ["import-linter", "mypy", "ruff", "types-PyYAML"],
    },
    entry_points={"console_scripts": [f"swarm-planner = {NAME}.cli.main:main"]},
    zip_safe=False,
)
