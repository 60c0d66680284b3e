"""Ground users: how they move."""
