#pragma once

#include "cenote/core/internal/fields.hpp"
#include "cenote/drivers/ros2/network.hpp"

namespace cenote {

enum class VelocityFrame { body, odometry };

struct LiveConfig {
  Network network;
  std::string prefix = "/cenote";
  std::string map_frame = "map";
  std::string octomap_topic = "/octomap_binary";
  std::string grid_topic = "/map";
  std::string goal_topic = "/goal_pose";
  std::string velocity_topic = "/cmd_vel";
  VelocityFrame velocity_frame = VelocityFrame::body;
  double transform_tolerance = 0.5;
  double map_seconds = 1;
  double stale_seconds = 0.3;
  bool explores = false;
  bool starts_paused = false;
};

Fields fields_of(LiveConfig& config);

}  // namespace cenote
