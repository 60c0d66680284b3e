"""Simulated Crazyflies that unmodified cflib can fly."""
