import pytest

from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm


@pytest.fixture
def hovering():
    """Makes a swarm that has taken off to 1 m, and returns it with its first drone."""

    def make(starts=((0, 0),), seed=0, **settings):
        swarm = VirtualSwarm(starts, VirtualSettings(**settings), seed)
        for drone in swarm.drones:
            assert drone.arm()
        swarm.advance(0.2)
        for drone in swarm.drones:
            assert drone.takeoff(1.0, 2.0)
        swarm.advance(5)
        return swarm, swarm.drones[0]

    return make
