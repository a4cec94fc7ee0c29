#pragma once

#include <array>

#include "cenote/planner/robot.hpp"

namespace cenote {

/// How a wheeled vehicle stands.
struct Stance {
  Pose world_from_body;
  double twist;  ///< m by which one wheel hangs when the other three touch

  double tilt() const;  ///< rad
};

/// Where the wheels of a level vehicle are: front left, front right, rear left and rear right.
std::array<Vector3, 4> wheels_at(const Vehicle& vehicle, const Vector3& position, double yaw);

/// Fits a plane to the ground's heights under those wheels, and stands the vehicle on it.
Stance stance_on(const Vehicle& vehicle, const Vector3& position, double yaw,
                 const std::array<double, 4>& heights);

}  // namespace cenote
