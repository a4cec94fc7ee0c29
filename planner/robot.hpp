#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

/// A sphere that can move in any direction and turn about the vertical. The default is the drone.
struct Vehicle {
  double radius = 0.2;          ///< m
  double max_speed = 2;         ///< m/s
  double max_acceleration = 3;  ///< m/s²
  double max_yaw_rate = 1.57;   ///< rad/s
};

/// What a level, forward-looking sensor can see. The default is the lidar.
struct FieldOfView {
  double horizontal_degrees = 360;
  double vertical_degrees = 90;
  double range = 20;  ///< m

  bool is_all_round() const { return horizontal_degrees >= 360; }
};

struct VelocityCommand {
  Vector3 linear = Vector3::Zero();  ///< m/s, along the body's axes
  double yaw_rate = 0;               ///< rad/s
};

/// Positions in the world's frame, joined by straight lines.
using Path = std::vector<Vector3>;

}  // namespace cenote
