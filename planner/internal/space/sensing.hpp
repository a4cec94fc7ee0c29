#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/planner/explorer.hpp"

namespace cenote {

class Archive;

/// The part of a sensor's view that the planner counts on, in the level body's frame. Angles are in
/// radians.
struct SensorView {
  Vector3 origin = Vector3::Zero();
  double yaw = 0;  ///< of the middle of the view
  double width = 2 * kPi;
  double low = -kPi / 4;  ///< elevation
  double high = kPi / 4;

  /// The view of a level sensor at the body's origin.
  static SensorView stated_by(const FieldOfView& view);
  bool is_all_round() const { return width >= 2 * kPi; }
  /// Whether it is a 2D laser's.
  bool is_planar() const { return high - low < radians(4); }
  bool is_about(const SensorView& other) const;
};

/// What a `Robot` has measured of itself. An explorer that is given none goes by its settings.
struct Sensing {
  SensorView view;
  double origin_height = 0;  ///< m of a wheeled vehicle's origin above the floor
  double elapsed = 0;        ///< s since the last frame

  static Sensing stated_by(const ExplorerConfig& config);

  double sensor_height() const { return origin_height + view.origin.z(); }
  /// How far (m) from the sensor a level floor comes into view.
  double blind_radius() const { return sensor_height() / std::tan(std::max(-view.low, 1e-3)); }
  /// Whether it sees enough of the floor to find steps and drops in time.
  bool sees_floor(const Vehicle& vehicle) const;
  /// Paths are those of a sphere's centre, or of the middle of a wheeled vehicle's roof. This is
  /// that point's height (m) above the body's origin.
  double path_height(const Vehicle& vehicle) const {
    return vehicle.is_wheeled() ? vehicle.height - origin_height : 0;
  }

  void archive(Archive& archive);
};

/// `Vehicle::origin_height`, or its default where nothing has been measured.
inline double origin_height_of(const Vehicle& vehicle) {
  if (vehicle.origin_height >= 0) return vehicle.origin_height;
  return vehicle.is_differential() ? 0 : vehicle.height;
}

}  // namespace cenote
