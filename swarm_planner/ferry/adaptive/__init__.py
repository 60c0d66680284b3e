"""The `adaptive` planner: hover where most users are served, and run the errands that pay."""
