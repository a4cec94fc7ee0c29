#pragma once

#include "cenote/core/pose.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

/// The motion between two scans, before either is looked at.
struct Step {
  Pose motion = Pose::Identity();   ///< in the body's frame
  Vector6 sigma = Vector6::Zero();  ///< zero for the coordinates that are not estimated
};

struct MotionModel {
  FilterConfig config;
  Motion motion;
  double resolution;

  /// A step that odometry measured. A robot that reports no motion can still be corrected.
  Step measured(const Pose& step) const;
  /// With no odometry: the previous step again, with room for a change of mind.
  Step repeated(const Pose& previous) const;
};

}  // namespace cenote
