#pragma once

#include "cenote/core/pose.hpp"

namespace cenote {

/// What a controller is told with each frame.
struct MotionEstimate {
  Pose world_from_body = Pose::Identity();
  /// Since the last frame, in that frame's body. It is smooth: no correction of the pose is in it.
  Pose step = Pose::Identity();
  double seconds = 0;  ///< that the step took; zero for the first frame

  /// The next estimate, for a pose that is smooth itself, such as odometry.
  MotionEstimate followed_by(const Pose& pose, double elapsed) const {
    return {pose, world_from_body.inverse() * pose, elapsed};
  }
  Pose previous() const { return world_from_body * step.inverse(); }
};

}  // namespace cenote
