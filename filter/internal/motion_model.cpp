#include "cenote/filter/internal/motion_model.hpp"

#include "cenote/core/internal/geometry.hpp"

namespace cenote {
namespace {

Vector6 sigma_of(double shift, double turn, Motion motion) {
  Vector6 sigma;
  sigma << Vector3::Constant(shift), Vector3::Constant(turn);
  return sigma.cwiseProduct(mask_of(motion));
}

}  // namespace

Step MotionModel::measured(const Pose& step) const {
  constexpr double kLeastShift = 0.05;  // voxels
  constexpr double kLeastTurn = radians(0.1);
  const double distance = step.translation().norm();
  const double turn = config.rotation_noise * angle_of(step) + config.heading_noise * distance;
  return {step, sigma_of(kLeastShift * resolution + config.translation_noise * distance,
                         kLeastTurn + turn, motion)};
}

Step MotionModel::repeated(const Pose& previous) const {
  return {previous, sigma_of(resolution + previous.translation().norm() / 4,
                             radians(3) + angle_of(previous) / 4, motion)};
}

}  // namespace cenote
