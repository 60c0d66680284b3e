"""Runs that are over, as frames for the page."""
