import contextlib
import os
import socket
import time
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


def _free_ports(count):
    """The first of `count` free UDP ports in a row, below the range that the system hands out."""
    for first in range(23_000 + os.getpid() % 200 * 40, 32_000, 20):
        with contextlib.ExitStack() as stack, contextlib.suppress(OSError):
            for port in range(first, first + count):
                stack.enter_context(socket.socket(type=socket.SOCK_DGRAM)).bind(("127.0.0.1", port))
            return first
    raise OSError("no free UDP ports")


def _eventually(condition, what, timeout=90.0):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


@pytest.fixture(scope="session")
def free_ports():
    return _free_ports


@pytest.fixture(scope="session")
def eventually():
    """Polls a condition. The time-out is generous, as it only decides how long a failure takes."""
    return _eventually


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.setdefault("MPLCONFIGDIR", str(Path.home() / ".cache" / "matplotlib"))
