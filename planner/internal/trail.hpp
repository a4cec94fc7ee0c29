#pragma once

#include "cenote/planner/internal/free_space.hpp"

namespace cenote {

/// Where the robot has been, which it knows it fits through whatever the map says now.
class Trail {
 public:
  explicit Trail(double spacing) : spacing_(spacing) {}

  void extend(const Vector3& position);
  /// If the robot at `from` is cut off from the start of its trail: the way back along the trail to
  /// the nearest free place beyond what it can reach.
  std::optional<Path> way_out(const FreeSpace& space, const Vector3& from) const;
  /// Forgets the part of the trail that `way_out` covers.
  void retrace(const Path& way_out) { points_.resize(points_.size() + 2 - way_out.size()); }

 private:
  double spacing_;
  Path points_;
};

}  // namespace cenote
