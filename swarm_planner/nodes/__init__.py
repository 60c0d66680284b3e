"""ROS 2 nodes: parameters, messages and timers around the rest of the package."""
