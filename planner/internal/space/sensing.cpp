#include "cenote/planner/internal/space/sensing.hpp"

#include "cenote/core/internal/archive.hpp"
#include "cenote/planner/internal/space/config.hpp"

namespace cenote {

SensorView SensorView::stated_by(const FieldOfView& view) {
  const double width = radians(view.horizontal_degrees);
  // A pinhole camera is narrowest at its sides, so stay within that.
  const double side = width < kPi ? width / 2 : 0;
  const double half_height =
      std::atan(std::tan(radians(view.vertical_degrees) / 2) * std::cos(side));
  return {Vector3::Zero(), 0, view.is_all_round() ? 2 * kPi : width, -half_height, half_height};
}

bool SensorView::is_about(const SensorView& other) const {
  return (origin - other.origin).norm() < kSensorView.same_distance &&
         std::abs(wrapped(yaw - other.yaw)) < kSensorView.same_angle &&
         std::abs(width - other.width) < kSensorView.same_angle &&
         std::abs(low - other.low) < kSensorView.same_angle &&
         std::abs(high - other.high) < kSensorView.same_angle;
}

Sensing Sensing::stated_by(const ExplorerConfig& config) {
  Sensing sensing{SensorView::stated_by(config.view), origin_height_of(config.vehicle)};
  sensing.view.origin.z() = sensing.path_height(config.vehicle);
  return sensing;
}

bool Sensing::sees_floor(const Vehicle& vehicle) const {
  return !view.is_planar() && sensor_height() > vehicle.height / 4 &&
         blind_radius() < kSensorView.longest_blind_lengths * vehicle.length;
}

void Sensing::archive(Archive& archive) {
  archive(view.origin, view.yaw, view.width, view.low, view.high, origin_height, elapsed);
}

}  // namespace cenote
