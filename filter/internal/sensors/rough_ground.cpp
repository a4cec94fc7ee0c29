#include "cenote/filter/internal/sensors/rough_ground.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/sensors/config.hpp"

namespace cenote {

// The test for the ground is Reid's (2016, section 4.4.1.2).
Scan levelled(Scan scan, const Pose& body_from_sensor, const Vector3& up,
              const Vector3& believed_up, const FilterConfig& config) {
  const auto leaves_plane = [&](const Point& end) {
    return std::abs((body_from_sensor.linear() * end.cast<double>()).z()) >
           kRoughGround.plane_slope * end.norm();
  };
  if (std::ranges::any_of(scan.hits, leaves_plane)) return scan;
  const double mount = body_from_sensor.translation().z();
  const double height =
      config.laser_height > 0 ? config.laser_height : std::max(mount, kRoughGround.least_height);
  const auto level_from = [&](const Vector3& vertical) -> Eigen::Matrix3d {
    const Vector3 axis = vertical.cross(Vector3::UnitZ());
    return rotation_by(axis.normalized() * std::atan2(axis.norm(), vertical.z())) *
           body_from_sensor.linear();
  };
  const Eigen::Matrix3d level_from_sensor = level_from(up);
  const Eigen::Matrix3d sensor_from_level = level_from(believed_up).transpose();
  const double steepest = std::tan(radians(config.ground_slope_degrees));
  for (Points* ends : {&scan.hits, &scan.no_returns}) {
    Points kept;
    for (const Point& end : *ends) {
      const Vector3 beam = level_from_sensor * end.cast<double>();
      const double above_ground =
          kRoughGround.height_share * height + beam.z() - steepest * beam.head<2>().norm();
      if (above_ground > 0 && beam.z() < kRoughGround.headroom)
        kept.emplace_back((sensor_from_level * Vector3(beam.x(), beam.y(), 0)).cast<float>());
    }
    *ends = std::move(kept);
  }
  return scan;
}

}  // namespace cenote
