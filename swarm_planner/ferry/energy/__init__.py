"""Keeps the posts of any planner held by UAVs whose batteries run down."""
