<?xml version="1.0"?>
<package format="3">
  <name>swarm_planner</name>
  <version>0.1.0</version>
  <description>UAV swarms that give cell coverage and ferry delay-tolerant messages, planned and flown on Crazyflies.</description>
  <maintainer email="maintainers@swarm-planner.invalid">The swarm_planner maintainers</maintainer>
  <license>MIT</license>

  <!-- The Python libraries come from PyPI: cflib needs a newer numpy than the distributions have. -->
  <exec_depend>ament_index_python</exec_depend>
  <exec_depend>builtin_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>ros2launch</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>visualization_msgs</exec_depend>

  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
