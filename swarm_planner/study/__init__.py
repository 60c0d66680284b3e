"""Missions measured: the closed loop, its figures and its files."""
