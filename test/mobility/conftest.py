import pytest

from swarm_planner.mobility.files import read_trace
from swarm_planner.mobility.settings import TraceSettings


@pytest.fixture
def read(tmp_path):
    """Save text or bytes under a name, and read it as a trace with the given settings."""

    def save_and_read(content, name="log.csv", **settings):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_trace(path, TraceSettings(**settings))

    return save_and_read
