<?xml version="1.0"?>
<package format="3">
  <name>cenote</name>
  <version>0.1.0</version>
  <description>Real-time 3D mapping, localisation and exploration under drift</description>
  <maintainer email="cenote@example.org">The Cenote project</maintainer>
  <license>MIT</license>

  <buildtool_depend>cmake</buildtool_depend>
  <!-- Several libraries have no rosdep key, so `./run setup` installs them all. -->
  <build_export_depend>eigen</build_export_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>rviz2</exec_depend>

  <export>
    <build_type>cmake</build_type>
  </export>
</package>
