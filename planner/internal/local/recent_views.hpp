#pragma once

#include <deque>

#include "cenote/planner/internal/space/sensing.hpp"

namespace cenote {

/// Where a narrow sensor has looked in the last few seconds. An older map may be out by far more
/// than the margin, after drift or a false loop closure, so the robot looks before it flies there.
class RecentViews {
 public:
  /// `yaw` is the sensor's.
  void add(double time, const Vector3& position, double yaw);
  void move(const Pose& new_from_old);
  /// The first point of a path that has not been in a view `width` (rad) wide and `range` (m) deep.
  std::optional<Vector3> first_unwatched(const Path& points, double width, double range) const;

  void archive(Archive& archive);

 private:
  std::deque<StampedPose> poses_;
};

}  // namespace cenote
