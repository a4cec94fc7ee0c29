#pragma once

#include "cenote/octree/octree.hpp"

namespace cenote {

/// Puts closing a loop and exploring on one scale, as bits of the belief's entropy. A voxel that is
/// unseen, or that some samples put a wall in and others do not, holds about one bit.
class ClosureValue {
 public:
  /// The space is taken to be a tunnel as wide as it is around `robot`, seen up to `range` (m).
  ClosureValue(const Octree& map, const Vector3& robot, double range);

  /// In the pose and in the walls, by closing a loop of that length over which the robot has
  /// drifted by `sigma`. Both are in metres.
  double bits_gained(double sigma, double loop_length) const;
  /// In unseen space, by not exploring for that distance (m).
  double bits_forgone(double distance) const;

 private:
  double resolution_;
  double radius_voxels_ = 0;
};

}  // namespace cenote
