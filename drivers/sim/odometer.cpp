#include "cenote/drivers/sim/odometer.hpp"

#include <utility>

#include "cenote/core/internal/archive.hpp"
#include "cenote/core/internal/geometry.hpp"
#include "cenote/core/internal/random.hpp"

namespace cenote {
namespace {

Pose levelled(const Pose& pose) { return level_pose(pose.translation(), yaw_of(pose)); }

}  // namespace

double severity_of(Drift drift) { return std::array{0.0, 1.0, 3.0}.at(static_cast<size_t>(drift)); }

Odometer::Odometer(const Pose& start, Drift drift, Kind kind, bool wanders, uint64_t seed)
    : severity_(severity_of(drift)),
      kind_(kind),
      wanders_(wanders),
      seed_(seed),
      level_truth_(levelled(start)),
      level_reckoned_(level_truth_) {
  Random random(seed_, Stream::odometry);
  for (int i = 0; wanders && i < 4; ++i) errors_[i] = random.normal();
}

// Each error is a Gauss-Markov process with a standard deviation of one.
void Odometer::wander(double duration, Random& random) {
  constexpr double kCorrelationTime = 30;  // s
  const double kept = std::exp(-duration / kCorrelationTime);
  for (double& error : errors_)
    error = kept * error + std::sqrt(1 - square(kept)) * random.normal();
}

// White noise grows with the root of the distance, so that over one metre it equals the bias.
Pose Odometer::follow(const Pose& truth, double duration) {
  constexpr double kDropoutsASecond = 1.0 / 60;
  constexpr double kDropoutSeconds = 3;
  const Pose motion = std::exchange(level_truth_, levelled(truth)).inverse() * levelled(truth);
  const double scale_error = 0.02 * severity_;
  const double heading_bias = radians(0.1) * severity_;  // for each metre
  const double distance = motion.translation().norm();
  const double turn = yaw_of(motion);

  Random random(seed_, Stream::odometry, steps_++);
  if (wanders_) wander(duration, random);
  Vector3 shift = motion.translation().array() * (1 + scale_error * errors_.head<3>().array());
  for (double& part : shift) part += scale_error * std::sqrt(distance) * random.normal();
  constexpr double kRestingMetres = 0.1;  // of travel that a second of a gyro's noise is worth
  const double resting = wanders_ ? kRestingMetres * duration : 0;
  const double heading_noise = std::sqrt(distance + std::abs(turn) + resting) * random.normal();
  if (wanders_ && kind_ == Kind::wheeled)
    shift.z() = motion.translation().z() * (1 + scale_error * errors_[2]);
  if (kind_ == Kind::under_water) {
    if (random.uniform() < severity_ * kDropoutsASecond * duration) dropout_left_ = kDropoutSeconds;
    had_lost_velocity_ = dropout_left_ > 0;
    if (had_lost_velocity_) shift = last_shift_;
    dropout_left_ -= duration;
    last_shift_ = shift;
    shift.z() = motion.translation().z();
  }
  level_reckoned_ =
      levelled(level_reckoned_ *
               level_pose(shift, turn + heading_bias * (errors_[3] * distance + heading_noise)));
  Pose dead_reckoned =
      truth(2, 2) == 1 ? level_reckoned_ : level_reckoned_ * level_truth_.inverse() * truth;
  if (!wanders_ || kind_ != Kind::airborne) return dead_reckoned;
  const Eigen::Vector2d tilt = radians(0.3) * std::min(severity_, 1.0) * errors_.tail<2>();
  return perturbed(dead_reckoned, Vector6{0, 0, 0, tilt.x(), tilt.y(), 0});
}

void Odometer::archive(Archive& archive) {
  archive(steps_, level_truth_, level_reckoned_, last_shift_, dropout_left_);
  if (archive.version() >= 4) archive(errors_);
}

}  // namespace cenote
