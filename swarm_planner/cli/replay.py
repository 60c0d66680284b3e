"""`swarm-planner replay`."""


def replay() -> None:
    raise NotImplementedError
