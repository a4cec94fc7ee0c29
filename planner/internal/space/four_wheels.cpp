#include "cenote/planner/internal/space/four_wheels.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

double Stance::tilt() const { return std::acos(std::min(world_from_body(2, 2), 1.0)); }

std::array<Vector3, 4> wheels_at(const Vehicle& vehicle, const Vector3& position, double yaw) {
  const Vector3 ahead = Vector3(std::cos(yaw), std::sin(yaw), 0) * kTerrain.wheelbase_share / 2;
  const Vector3 front = ahead * vehicle.length;
  const Vector3 left = Vector3::UnitZ().cross(ahead) * vehicle.width;
  return {position + front + left, position + front - left, position - front + left,
          position - front - left};
}

Stance stance_on(const Vehicle& vehicle, const Vector3& position, double yaw,
                 const std::array<double, 4>& heights) {
  const auto [front_left, front_right, rear_left, rear_right] = heights;
  const double rise = (front_left + front_right - rear_left - rear_right) / 2;
  const double lean = (front_left + rear_left - front_right - rear_right) / 2;
  const Vector3 ahead = Vector3(kTerrain.wheelbase_share * vehicle.length, 0, rise).normalized();
  const Vector3 up =
      ahead.cross(Vector3(0, kTerrain.wheelbase_share * vehicle.width, lean)).normalized();
  Eigen::Matrix3d tilt;
  tilt << ahead, up.cross(ahead), up;
  const double ground = (front_left + front_right + rear_left + rear_right) / 4;
  return {level_pose({position.x(), position.y(), ground + vehicle.height}, yaw) * Pose(tilt),
          std::abs(front_left + rear_right - front_right - rear_left)};
}

}  // namespace cenote
