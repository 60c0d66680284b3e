"""Who flies where and when: orders, rotations and the other planners."""
