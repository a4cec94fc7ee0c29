#pragma once

#include <deque>

#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// How much (m) of the path ahead a narrow sensor must have seen: enough to stop from full speed.
inline double watched_distance(const Vehicle& vehicle) {
  constexpr double kBrakingShare = 0.8;  // of the top acceleration
  return square(vehicle.max_speed) / (2 * kBrakingShare * vehicle.max_acceleration) +
         2 * vehicle.radius;
}

/// Where a narrow sensor has looked in the last few seconds. An older map may be out by far more
/// than the margin, after drift or a false loop closure, so the robot looks before it flies there.
class RecentViews {
 public:
  /// `yaw` is the sensor's.
  void add(double time, const Vector3& position, double yaw);
  void move(const Pose& new_from_old);
  /// The first point of a path that has not been in sight, in a view `width` (rad) wide and `range`
  /// (m) deep.
  std::optional<Vector3> first_unwatched(const Path& points, double width, double range,
                                         const Octree& map) const;

  void archive(Archive& archive);

 private:
  std::deque<StampedPose> poses_;
};

}  // namespace cenote
