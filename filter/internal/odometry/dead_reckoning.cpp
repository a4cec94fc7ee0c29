#include "cenote/filter/internal/odometry/dead_reckoning.hpp"

#include "cenote/core/internal/geometry.hpp"
#include "cenote/filter/internal/odometry/config.hpp"

namespace cenote {

Step DeadReckoningModel::step(const Pose& before, const MeasuredMotion& measured) const {
  const std::optional<Pose>& odometry_step =
      measured.odometry_step ? measured.odometry_step : measured.imu.turn;
  const Pose reported = before * odometry_step.value_or(Pose::Identity());
  const Vector3 shift = reported.translation() - before.translation();
  const double distance = shift.norm();
  const bool is_guess = measured.velocity_is_lost || !measured.odometry_step;

  Vector6 change;
  change << (is_guess ? Vector3(last_shift_ - shift) : Vector3(scale_bias_ * shift)), 0, 0,
      heading_bias_ * distance;
  const double shift_sigma = is_guess
                                 ? std::hypot(kDeadReckoning.course_change * resolution_,
                                              last_shift_.norm() * kDeadReckoning.course_change)
                                 : std::hypot(kDeadReckoning.rest_share * config_.rest_noise *
                                                  kRestShiftVoxels * resolution_,
                                              config_.translation_noise * distance);
  const double turn_sigma = odometry_step
                                ? std::hypot(config_.rest_noise * kRestTurn,
                                             config_.rotation_noise * angle_of(*odometry_step),
                                             config_.heading_noise * distance)
                                : radians(3);
  const Vector6 mask = mask_of(motion_);
  return {before.inverse() * perturbed(reported, change.cwiseProduct(mask)),
          shift_and_turn(shift_sigma, turn_sigma).cwiseProduct(mask),
          is_guess,
          std::nullopt,
          kMotionModel.bias_share * config_.translation_noise,
          kMotionModel.bias_share * config_.heading_noise};
}

void DeadReckoningModel::learn(const Pose& before, const Step& step, const Pose& after) {
  const Vector3 shift = before.linear() * step.motion.translation();
  const Vector6 correction = difference(after, before * step.motion);
  last_shift_ = shift + correction.head<3>();
  if (step.is_guess) return;
  distance_ = std::min(distance_ + shift.norm(), kDeadReckoning.memory_voxels * resolution_);
  const double span = kDeadReckoning.prior_voxels * resolution_ + distance_;
  const double share_moving = std::min(shift.norm() / (resolution_ / 4), 1.0);
  scale_bias_ += share_moving * shift.normalized().dot(correction.head<3>()) / span;
  heading_bias_ += share_moving * correction[5] / span;
}

Pose drawn_from(const Step& step, const Pose& before, Random& random) {
  Vector6 noise = step.sigma;
  for (double& part : noise) part *= part == 0 ? 0 : random.normal();
  if (!step.is_guess && random.uniform() < kDeadReckoning.stray_share)
    noise.head<3>() *= kDeadReckoning.stray_sigmas;
  return perturbed(before * step.motion, noise);
}

}  // namespace cenote
