#pragma once

#include <optional>

#include "cenote/core/internal/random.hpp"
#include "cenote/filter/internal/odometry/motion_model.hpp"

namespace cenote {

/// The motion model for a sonar, whose particles are drawn from it with no matching. It only ever
/// changes the estimated coordinates, so the others stay absolute measurements: with planar motion
/// those are depth, roll and pitch.
class DeadReckoningModel {
 public:
  DeadReckoningModel(const FilterConfig& config, Motion motion, double resolution)
      : config_(config), motion_(motion), resolution_(resolution) {}

  /// From the pose `before`. While the velocity is lost, the vehicle is taken to hold its course.
  Step step(const Pose& before, const MeasuredMotion& measured) const;
  /// `after` is what the filter made of that step. Corrections that add up reveal the bias.
  void learn(const Pose& before, const Step& step, const Pose& after);

  void archive(Archive& archive);

 private:
  FilterConfig config_;
  Motion motion_;
  double resolution_;
  double scale_bias_ = 0;
  double heading_bias_ = 0;  // rad for each metre
  double distance_ = 0;      // m over which they were learnt
  Vector3 last_shift_ = Vector3::Zero();
};

/// One pose that the step may lead to. A few stray far, since not every dropout is reported.
Pose drawn_from(const Step& step, const Pose& before, Random& random);

}  // namespace cenote
