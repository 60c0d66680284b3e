"""Seeded missions with random faults, through the real flight logic, in simulated time."""
