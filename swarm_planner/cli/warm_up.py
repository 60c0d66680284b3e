"""`swarm-planner warm-up`."""


def warm_up() -> None:
    """Compile the numerical code now, which the first run after an install would otherwise wait for."""
    import numpy as np

    from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
    from swarm_planner.dtn import network
    from swarm_planner.flight import guidance
    from swarm_planner.settings import Settings

    settings = Settings()
    guidance.warm_up()
    network.warm_up(settings.dtn)
    VirtualSwarm(np.zeros((1, 2)), settings.virtual, 0).advance(0.1)
