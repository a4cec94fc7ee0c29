#pragma once

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/filter_config.hpp"

namespace cenote {

/// One standard deviation of the odometry's error over `step`, for the estimated coordinates.
/// A floor keeps a robot that reports no motion free to be corrected.
inline Vector6 step_sigma(const Pose& step, const FilterConfig& config, Motion motion,
                          double resolution) {
  constexpr double kLeastShift = 0.05;  // voxels
  constexpr double kLeastTurn = radians(0.1);
  const double distance = step.translation().norm();
  Vector6 sigma;
  sigma << Vector3::Constant(kLeastShift * resolution + config.translation_noise * distance),
      Vector3::Constant(kLeastTurn + config.rotation_noise * angle_of(step) +
                        config.heading_noise * distance);
  return sigma.cwiseProduct(mask_of(motion));
}

}  // namespace cenote
