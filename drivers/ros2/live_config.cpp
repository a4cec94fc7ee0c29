#include "cenote/drivers/ros2/live_config.hpp"

namespace cenote {

Fields fields_of(LiveConfig& config) {
  return {
      {"live.explore", &config.explores, "Plan and drive, rather than only map"},
      {"live.start_paused", &config.starts_paused, "Hold still until the command resume comes"},
      {"live.interface", &config.network.interface,
       "Network interface for DDS; with no peers either, it stays on loopback"},
      {"live.peers", &config.network.peers,
       "Hosts that DDS looks for by unicast, separated by commas"},
      {"live.prefix", &config.prefix,
       "The node's name, and the start of its topics pose, path, status, command and replies"},
      {"live.map_frame", &config.map_frame, "The frame that results are given in"},
      {"live.octomap_topic", &config.octomap_topic, "Carries the 3D map"},
      {"live.grid_topic", &config.grid_topic, "Carries the 2D map, of the heights in convert.band"},
      {"live.goal_topic", &config.goal_topic, "Carries goals, as RViz sends them"},
      {"live.velocity_topic", &config.velocity_topic, "Carries the commands that drive the robot"},
      {"live.velocity_frame", Choice(config.velocity_frame, {"body", "odometry"}),
       "Whose axes those are along; MAVROS takes the odometry's"},
      {"live.transform_tolerance", &config.transform_tolerance,
       "How far ahead (s) the transform from the map to the odometry is stamped", 0, 60},
      {"live.map_seconds", &config.map_seconds, "Least time between maps", 0.01, 1e9},
      {"live.stale_seconds", &config.stale_seconds,
       "The robot is stopped after this long with no new plan, or after 2.5 scans if that is "
       "longer",
       0.01, 60},
  };
}

}  // namespace cenote
