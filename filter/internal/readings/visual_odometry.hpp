#pragma once

#include "cenote/filter/internal/readings/feature_map.hpp"

namespace cenote {

/// Odometry from one camera's features and an IMU, for a range sensor that has no other.
class VisualOdometry {
 public:
  /// Whether this frame, or an earlier one, has images and an IMU.
  bool can_track(const Frame& frame) const;
  /// Takes a frame that it can track, and returns the body's pose then, in a frame with z up.
  Pose track(const Frame& frame);

  void archive(Archive& archive);

 private:
  void step_to(double time, const Frame& frame, const FeatureImage* image);

  FilteredGraph estimate_{.graph = {}, .keeps_factors = false};
  std::optional<RobotMotion> robot_;
  FeatureMap features_;
  std::vector<ImuSample> unused_;  // since the last node
  double time_ = 0;                // of the last node
};

}  // namespace cenote
