#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

enum class Locomotion {
  hovering,  ///< a sphere that can move in any direction and turn about the vertical
  wheeled,  ///< a box on four wheels that drives in arcs, and with no turn radius turns on the spot
};

/// The default is the drone.
struct Vehicle {
  double radius = 0.2;          ///< m
  double max_speed = 2;         ///< m/s
  double max_acceleration = 3;  ///< m/s²
  double max_yaw_rate = 1.57;   ///< rad/s
  Locomotion locomotion = Locomotion::hovering;

  // A wheeled vehicle has these in place of a radius.
  double length = 0.9;       ///< m
  double width = 0.6;        ///< m
  double height = 0.5;       ///< m
  double turn_radius = 0.7;  ///< m; the tightest. Zero for a differential drive or a skid steer
  double max_slope_degrees = 25;
  double max_step = 0.12;  ///< m

  /// The height of the body's origin above the floor (m). If negative, that is the roof's height;
  /// or for a vehicle that turns on the spot, whatever the first scan shows.
  double origin_height = -1;

  bool is_wheeled() const { return locomotion == Locomotion::wheeled; }
  bool is_differential() const { return is_wheeled() && turn_radius == 0; }
};

/// What a level, forward-looking sensor can see. The default is the lidar.
struct FieldOfView {
  double horizontal_degrees = 360;
  double vertical_degrees = 90;
  double range = 20;  ///< m
  /// A sonar's few beams cover the view only over several scans, so the vehicle keeps turning.
  bool is_sparse = false;

  bool is_all_round() const { return horizontal_degrees >= 360; }
};

struct VelocityCommand {
  Vector3 linear = Vector3::Zero();  ///< m/s, along the body's axes
  double yaw_rate = 0;               ///< rad/s
};

/// Positions in the world's frame, joined by straight lines.
using Path = std::vector<Vector3>;

}  // namespace cenote
