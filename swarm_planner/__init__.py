"""UAV swarms that give cell coverage and ferry delay-tolerant messages."""
