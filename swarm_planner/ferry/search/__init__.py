"""Lets any planner work from only the users that the swarm has found, and looks for the rest."""
