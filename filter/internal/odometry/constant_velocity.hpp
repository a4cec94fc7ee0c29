#pragma once

#include <optional>
#include <span>

#include "cenote/core/pose.hpp"

namespace cenote {

class Archive;

/// The body's velocity between the last two scans, for de-skewing without an IMU.
class ConstantVelocity {
 public:
  /// The body's pose at each delay after a time, from its pose then.
  std::vector<Pose> path(std::span<const double> delays) const;

  /// Call it for each frame. `knots` are the delays of its sweep.
  void advance(double time, std::span<const double> knots);
  /// The odometry's step to that frame.
  void measure(const Pose& step);
  /// The step to that frame that its scan gave, once it had been de-skewed along `path`.
  void correct(const Pose& step);

  void archive(Archive& archive);

 private:
  void set_velocity(const Pose& step, double seconds);

  Vector6 velocity_ = Vector6::Zero();  // along the body's axes
  std::optional<double> time_;
  double seconds_ = 0;  // since the frame before
  double middle_ = 0;   // s from the frame's time to the middle of its sweep
  double middle_before_ = 0;
  Pose to_middle_before_ = Pose::Identity();  // as that scan was de-skewed
};

}  // namespace cenote
