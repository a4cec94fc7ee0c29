#pragma once

#include "cenote/core/frame.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"

namespace cenote {

/// A position fix, with the change of pose that it calls for if the map has not held the robot.
struct FixCorrection {
  PositionFix fix;
  Vector6 pull = Vector6::Zero();
};

/// A particle cloud spreads far more slowly than biased odometry drifts, so weighing alone would
/// never bring it to a fix. This is a Kalman filter of that drift, over x, y and yaw.
class FixFilter {
 public:
  explicit FixFilter(const FilterConfig& config) : config_(config) {}

  /// Call for every step, with or without a fix at its end.
  std::optional<FixCorrection> follow(const Pose& before, const Step& step,
                                      const std::optional<PositionFix>& fix);

  void archive(Archive& archive);

 private:
  FilterConfig config_;
  Eigen::Matrix3d covariance_ = Eigen::Matrix3d::Zero();
};

}  // namespace cenote
