"""The swarm-planner command."""
