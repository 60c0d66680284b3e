"""`swarm-planner campaign`."""


def campaign() -> None:
    raise NotImplementedError
