import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# DDS multicasts unless this is set before the first ROS call.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("SWARM_PLANNER_REFERENCE_DATA")
    if not folder:
        pytest.skip("SWARM_PLANNER_REFERENCE_DATA is not set")
    return Path(folder)
