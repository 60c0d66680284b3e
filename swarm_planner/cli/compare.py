"""`swarm-planner compare`."""


def compare() -> None:
    raise NotImplementedError
