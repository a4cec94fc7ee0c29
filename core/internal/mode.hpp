#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

/// One Gaussian in a mixture over the pose of one frame from another.
struct Mode {
  double weight = 1;
  Pose from_from_to = Pose::Identity();
  /// The information of the error as a shift (m) and a turn (rad) along the axes of `to`. It is
  /// positive definite on the estimated coordinates, and zero on the others.
  Matrix6 information = Matrix6::Identity();
};

}  // namespace cenote
